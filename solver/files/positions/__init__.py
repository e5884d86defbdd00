"""Where the points are: from columns of coordinates to degrees, or to a plane."""
