"""The recipe of the Italian scheme. The towns are real; all else is invented."""

import random
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from sample_data.places import (
    Place,
    kilometres,
    lies_within,
    places_of,
    synthetic_grade,
    without_districts,
)
from solver import CarryOver, Points, Shares
from solver.common import Floats

POINTS = 4800
INHABITANTS_PER_CENTRE = 20_000
KM_BETWEEN_CENTRES = 1.5

# In the order of GeoNames' codes, which count from 1.
REGIONS = (
    *("Abruzzo", "Basilicata", "Calabria", "Campania", "Emilia-Romagna", "Friuli-Venezia Giulia"),
    *("Lazio", "Liguria", "Lombardia", "Marche", "Molise", "Piemonte", "Puglia", "Sardegna"),
    *("Sicilia", "Toscana", "Trentino-Alto Adige", "Umbria", "Valle d'Aosta", "Veneto"),
)

# The kilograms that an inhabitant brings in a year, and the odds that a small centre takes none.
PRODUCTS = {
    "cooling": (1.7, 0.06),
    "large": (2.1, 0.06),
    "screens": (0.8, 0.04),
    "small": (1.3, 0.02),
    "lamps": (0.04, 0.2),
}

# Each company's percentage of each product. Larice deals in lamps alone.
MARKET = {
    "Quercia": (66, 70, 52, 41, 9),
    "Faggio": (11, 10, 15, 16, 7),
    "Castagno": (8.5, 7, 12, 13, 5),
    "Olmo": (5, 4.5, 8, 14, 27),
    "Larice": (0, 0, 0, 0, 44),
    "Cipresso": (3.5, 3.2, 5, 6, 3),
    "Pioppo": (2.6, 2.3, 3.4, 4.2, 2.2),
    "Tiglio": (1.7, 1.5, 2.2, 2.8, 1.4),
    "Gelso": (1.1, 0.9, 1.5, 1.8, 0.9),
    "Leccio": (0.48, 0.5, 0.7, 0.9, 0.4),
    "Betulla": (0.1, 0.08, 0.17, 0.25, 0.08),
    "Mirto": (0.02, 0.02, 0.03, 0.05, 0.02),
}


class Centre(NamedTuple):
    place: Place
    """Where it lies."""
    name: str
    town: Place
    users: int


def scheme() -> tuple[Points, Shares, CarryOver]:
    centres = _centres(places_of("IT"))
    tonnes = np.array([list(_tonnes(centre)) for centre in centres])
    points = Points(
        coords=np.array([(one.place["latitude"], one.place["longitude"]) for one in centres]),
        geographic=True,
        users=np.array([centre.users for centre in centres]),
        quality=np.array([synthetic_grade(centre.place) for centre in centres]),
        ids=tuple(str(centre.place["geonameid"]) for centre in centres),
        names=tuple(centre.name for centre in centres),
        extra={"municipality": _municipalities(centres)},
        amounts=dict(zip(PRODUCTS, tonnes.T, strict=True)),
        units=dict.fromkeys(PRODUCTS, "tonnes"),
        regions=tuple(REGIONS[int(centre.town["admin1code"]) - 1] for centre in centres),
    )
    shares = Shares(tuple(MARKET), tuple(PRODUCTS), np.array([*MARKET.values()]).T / 100)
    return points, shares, _carry_over(shares, np.nansum(tonnes, axis=0))


def _centres(places: list[Place]) -> list[Centre]:
    """A large town has further centres at the places around it, which share its inhabitants."""
    towns = list(islice(without_districts(places), POINTS))
    listed = {town["geonameid"] for town in towns}
    outskirts = [place for place in places if place["geonameid"] not in listed]
    centres: list[Centre] = []
    for town in towns:
        sites, wanted = [town], round(town["population"] / INHABITANTS_PER_CENTRE)
        for place in [one for one in outskirts if wanted > 1 and lies_within(one, town)]:
            apart = all(kilometres(place, site) >= KM_BETWEEN_CENTRES for site in sites)
            if apart and len(sites) < wanted:
                sites.append(place)
                outskirts.remove(place)
        for number, site in enumerate(sites, start=1):
            name = town["name"] if len(sites) == 1 else f"{town['name']} {number}"
            centres.append(Centre(site, name, town, town["population"] // len(sites)))
    return centres[:POINTS]


def _municipalities(centres: list[Centre]) -> tuple[str, ...]:
    """Towns of one name are told apart by their id."""
    uses = Counter({one.town["geonameid"]: one.town["name"] for one in centres}.values())
    return tuple(
        town["name"] if uses[town["name"]] == 1 else f"{town['name']} ({town['geonameid']})"
        for town in (centre.town for centre in centres)
    )


def _tonnes(centre: Centre) -> Iterator[float]:
    draw = random.Random(f"tonnes {centre.place['geonameid']}")
    for kilograms, odds_of_none in PRODUCTS.values():
        tonnes = round(centre.users * kilograms / 1000 * draw.lognormvariate(0, 0.3), 2)
        is_small = centre.users < INHABITANTS_PER_CENTRE
        yield np.nan if is_small and draw.random() < odds_of_none else tonnes


def _carry_over(shares: Shares, totals: Floats) -> CarryOver:
    """Up to 3% of each target, either way. The largest company makes it add up to zero."""
    draw = random.Random("carry-over")
    misses = np.array([[draw.uniform(-0.03, 0.03) for _ in MARKET] for _ in PRODUCTS])
    owed = (misses * shares.fractions * totals[:, None]).round(1)
    owed[np.arange(len(owed)), shares.fractions.argmax(axis=1)] -= owed.sum(axis=1)
    return CarryOver(shares.companies, shares.products, owed.round(1))
