import pytest

from solver import InputError, PaperSettings


def test_the_defaults_are_the_published_ones():
    assert PaperSettings() == PaperSettings("C2", (5, 15), True, gamma=1.5, mu=10, mu_bar=3)


def test_lists_and_whole_floats_from_a_file_or_a_form_are_accepted():
    settings = PaperSettings(tenure=[2.0, 4], mu=[1, 2, 3], mu_bar=2.0)
    assert hash(settings) == hash(PaperSettings(tenure=(2, 4), mu=(1, 2, 3), mu_bar=2))


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"neighbourhood": "C3"}, "A1, A2, B, C1 or C2"),
        ({"tenure": (15, 5)}, "shortest tenure, 15, is above"),
        ({"tenure": 5}, "a shortest and a longest"),
        ({"tenure": (-1, 5)}, "between 0 and"),
        ({"tenure": (1, 10**400)}, "between 0 and"),
        ({"oscillation": "no"}, "True or False"),
        ({"gamma": 0.5}, "γ"),
        ({"gamma": float("nan")}, "γ"),
        ({"mu": 0}, "μ.*between 1 and"),
        ({"mu": 2.5}, "whole number"),
        ({"mu": "ten"}, "whole number"),
        ({"mu_bar": (1, 2)}, "one value, or three"),
    ],
)
def test_a_bad_setting_is_named(setting, message):
    with pytest.raises(InputError, match=message):
        PaperSettings(**setting)
