"""What planners call their columns, in English, German, Spanish, French and Italian.

Words are in lower case and without accents, as `words` gives them.
"""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

_FILLERS = "of the der des die von am de del la el du d l di della dei in en im al"
_PLACES = """
    point points site station place location facility centre center collection recycling poi unit
    container bin bank depot yard store town municipality municipal muni mun object obj feature gis
    standort sammelstelle stelle punkt objekt gemeinde ort anlage wertstoffhof einrichtung
    punto limpio verde sitio lugar municipio centro contenedor instalacion equipamiento recogida
    lieu commune com collecte decheterie dechetterie pav equipement
    sito comune raccolta luogo isola ecologica
"""
_AXES = """
    coord coords coordinate coordinates koord koordinate koordinaten coordenada coordenadas coor
    coordonnee coordonnees coordinata geo geom geometry geographic geografische geogr gps pos wgs
    etrs epsg utm lv gk lambert itm svy ed n e o dd dms dec decimal dezimal deg degree degrees grad
    grados degres gradi centroid position wert
"""
_AMOUNTS = """
    number no num nr n nb nbr nbre count total tot served estimated est resident municipale legale
    anzahl anz zahl gesamt insgesamt summe angeschlossene numero cantidad nombre totale residente
    per je pro por par desservi desservis desservie desservies atendida atendidos servida servidos
    servita serviti servite versorgte
"""
_NOT_A_COUNT = """
    id code cod codigo name nom type tipo density dens dichte densidad densite densita km qkm ha
    percent pct prozent anteil rate ratio share growth change male female men women mannlich
    weiblich hombres mujeres hommes femmes maschi femmine foreign auslander age class rank kg
    created edited last sq mi over under uber unter alter edad ans anni eta
"""
_NOT_AN_ANGLE = "m km cm mm meter metres metros min max name shape sec sek seg minutes seconds"
_YEAR = re.compile(r"(19|20)\d\d")


class Fit(NamedTuple):
    """How well a header fits a field. The smallest fits best."""

    loose: bool
    """Some of the header's words have nothing to do with the field."""
    tier: int
    length: int
    age: int = 0
    """Minus the year that the header names, so that the latest count comes first."""


@dataclass(frozen=True)
class Terms:
    tiers: tuple[str, ...]
    """The words that name the field, the surest first."""
    qualifiers: str = ""
    """Words that may stand beside one of them, or form a compound with it."""
    anywhere: str = ""
    """Those of the words that count whatever stands beside them."""
    never: str = ""
    """Words that rule a header out."""

    def fit(self, header: str) -> Fit | None:
        if self.rules_out(header):
            return None
        found = words(header)
        age = -max((int(word) for word in found if _YEAR.fullmatch(word)), default=0)
        unrelated = [word for word in found if not word.isdigit() and word not in self._harmless]
        for tier, pattern in enumerate(self._compounds):
            terms = [word for word in found if pattern.fullmatch(word)]
            if terms and set(unrelated) <= set(terms):
                return Fit(False, tier, len(found), age)
        if set(self.anywhere.split()).isdisjoint(found):
            return None
        return Fit(True, 0, len(found), age)

    def rules_out(self, header: str) -> bool:
        """Our exports put "original" before a planner's column that would pass for one of ours."""
        found = words(header.replace("%", " percent "))
        return found[:1] == ("original",) or not set(self.never.split()).isdisjoint(found)

    @cached_property
    def _harmless(self) -> frozenset[str]:
        return frozenset(" ".join([_FILLERS, _PLACES, self.qualifiers, *self.tiers]).split())

    @cached_property
    def _compounds(self) -> list[re.Pattern[str]]:
        part = "|".join(word for word in f"{_PLACES} {self.qualifiers}".split() if len(word) > 2)
        return [
            re.compile(rf"(?:(?:{part})(?:s|n|en)?)?(?:{'|'.join(tier.split())})(?:s?(?:{part}))?")
            for tier in self.tiers
        ]


def _cut_short(terms: str) -> str:
    """As abbreviations do, and shapefiles, whose headers have at most ten letters."""
    return " ".join(term[:length] for term in terms.split() for length in range(6, len(term)))


_LATITUDES = "lat latitude latitud latitudine breitengrad lati ylat"
_LONGITUDES = "lon lng long longitude longitud longitudine langengrad laengengrad longi xlong xlon"
_USERS = """
    users nutzer benutzer nutzende usuarios usagers utilisateurs utenti utenze einwohner
    einwohnerzahl bevolkerung bevoelkerung population inhabitants residents poblacion habitantes
    habitants popolazione abitanti residenti
"""
_QUALITY = "quality qualitat qualitaet calidad qualite qualita"
_COMPANIES = """
    company companies firm firma unternehmen hersteller empresa compania entreprise societe azienda
    impresa societa
"""

POINT_WORDS = ("point", "site", "punkt", "standort", "punto", "sitio", "sito")
"""In a file that only refers to points, these head their ids."""

DOUBTFUL_IDS = (
    "no nr num number nummer numero n plz postleitzahl zip zipcode postcode postal cp cap"
)
"""Words for ids that also head the house numbers and postcodes of addresses."""

TERMS = {
    "id": Terms(
        (
            "id identifier identifikator identificador identifiant identificativo kennung",
            "code codigo codice cod key schlussel schluessel clave ref reference referencia pk ags "
            "ars ine insee istat kennziffer kennzeichen",
            "fid gid oid uid uuid guid",
            DOUBTFUL_IDS,
        ),
        qualifiers="unique global osm ogr lfd laufende amtlicher asset",
        anywhere="id",
        never="tel phone fax",
    ),
    "name": Terms(
        (
            "name nombre nom nome bezeichnung bez denominacion denomination denominazione libelle",
            "title titel titulo titre titolo label",
            "site place location facility station standort sammelstelle lugar sitio lieu luogo "
            "ubicacion emplacement ubicazione point punto",
            "address adresse anschrift direccion indirizzo street strasse calle rue",
            "town municipality city gemeinde ort stadt municipio localidad commune ville comune",
        ),
        qualifiers="full short official actual oficial complet",
        never="id code cod codigo codice type tipo",
    ),
    "users": Terms(
        (
            _USERS,
            "user usr usu usuar utilis pop popul pob pobl hab habit inhab ab abit ew ewz einw bev "
            "ptot pmun people persons personen personas personnes persone customers kunden "
            f"clientes clients clienti {_cut_short(_USERS)}",
            "households haushalte hogares menages foyers famiglie",
        ),
        qualifiers=_AMOUNTS,
        anywhere=_USERS,
        never=_NOT_A_COUNT,
    ),
    "quality": Terms(
        (
            f"{_QUALITY} qual quali {_cut_short(_QUALITY)}",
            "grade gute guete condition zustand estado etat stato condizione rating bewertung "
            "cal calid qlt",
        ),
        qualifiers="level class klasse stufe nivel niveau classe livello infrastructure",
        anywhere=_QUALITY,
        never="air water data geocode geocoding geo gps coord position",
    ),
    "lat": Terms((_LATITUDES, "breite"), _AXES + " y north nord", _LATITUDES, _NOT_AN_ANGLE),
    "lon": Terms((_LONGITUDES, "lange laenge"), _AXES + " x east ost", _LONGITUDES, _NOT_AN_ANGLE),
    "x": Terms(("x easting eastings rechtswert ostwert", "east ost este est rw e"), _AXES + " m"),
    "y": Terms(("y northing northings hochwert nordwert", "north nord norte hw n"), _AXES + " m"),
    "coordinates": Terms(
        (
            "coordinates coords coord koordinaten coordenadas coordonnees coordinate latlon latlng "
            "latlong lonlat lnglat longlat geometry geometrie geometria geom wkt shape geo gps "
            "geolocation geolocalisation position posicion posizione xy",
            "location standort lage ubicacion localizacion localisation ubicazione",
        ),
        qualifiers=f"{_AXES} {_LATITUDES} {_LONGITUDES} x y",
    ),
    "company": Terms(
        (
            _COMPANIES,
            "operator collector producer scheme contractor betreiber entsorger system operador "
            "gestor productor operateur producteur organisme operatore consorzio produttore",
        ),
        qualifiers="name nombre nom nome assigned locked eco",
    ),
    "product": Terms(
        (
            "product products produkt producto produit prodotto category kategorie categoria "
            "categorie fraction fraktion fraccion frazione sammelgruppe stream flux raggruppamento",
            "prod group gruppe grupo groupe gruppo gerateart",
        ),
        qualifiers="name type typ art tipo waste appliance gerate weee raee deee",
    ),
    "share": Terms(
        ("share shares anteil quote cuota part quota percent percentage prozent porcentaje",),
        qualifiers="market markt mercado marche mercato",
    ),
}

SUMMARY_SHEET, PLAN_SHEET, USERS_SHEET = "Summary", "Plan", "Users balance"
"""The first sheets of the workbook that we write."""

_TOTALS = """
    total totals subtotal sum summe gesamt gesamtsumme gesamtergebnis zwischensumme insgesamt
    zusammen suma totales somme totaux totale totali somma
"""
TOTALS = frozenset(_TOTALS.split())


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """'Längengrad(WGS84)' gives langengrad, wgs and 84."""
    joined = re.sub(r"(?<=[a-zäöü])-\s*(?=[a-z])" if "\n" in text else r"\xad", "", text[:200])
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[°º]", " ", joined)
    decomposed = unicodedata.normalize("NFKD", spaced.casefold())
    plain = "".join(letter for letter in decomposed if not unicodedata.combining(letter))
    return tuple(re.findall(r"[^\W\d_]+|\d+", plain))


@lru_cache(maxsize=4096)
def is_header(cell: str) -> bool:
    """Whether the cell is a usual header and no more: 'Site name' is, but 'Site 4' is not."""
    found = words(re.sub(r"\d\)$", "", cell))  # without a footnote's mark
    if not found or len(found) > 5 or (found[-1].isdigit() and int(found[-1]) < 84):
        return False
    return any((fit := terms.fit(cell)) and not fit.loose for terms in TERMS.values())
