"""The one table of the names that fisheries data go by, in English, in French and in other programs.

A word that is not here has no meaning to Kayar. Leaving one out costs a question, never a wrong sum.
"""

from enum import Enum, auto


class Kind(Enum):
    """What a column of labels tells apart, in the order in which such columns are tried."""

    SUBJECT = auto()  # stocks and countries
    AREA = auto()
    SERIES = auto()  # the name of a survey
    FLEET = auto()
    PORT = auto()
    TRIP = auto()  # also a vessel or a day: each has an effort of its own
    SORT = auto()  # sizes, sexes, landed or discarded: all share an effort
    OTHER = auto()


class Term(Enum):
    # What a column measures.
    CATCH = auto()
    LANDINGS = auto()
    DISCARDS = auto()  # and other removals that are not landed
    WEIGHT = auto()  # an amount that may be the catch
    EFFORT = auto()
    ACTIVITY = auto()  # what effort is often counted in
    CATCH_RATE = auto()
    INDEX = auto()
    BIOMASS = auto()
    ESTIMATE = auto()  # an assessment's biomass
    ERROR = auto()
    TIMING = auto()
    ENVIRONMENT = auto()
    MONEY = auto()
    OTHER = auto()  # known to be none of these
    # Words that qualify it.
    CV = auto()
    LOG = auto()
    BOUND = auto()
    PER = auto()
    COUNT = auto()
    SAMPLING = auto()
    FISH_SIZE = auto()
    TOTAL = auto()
    SUM = auto()  # unlike TOTAL, these may also be the name of a place or a species
    ALL = auto()
    MEAN = auto()
    GEAR = auto()
    PART = auto()  # a region or a season
    VERSION = auto()
    NOMINAL = auto()
    STANDARDISED = auto()
    VALUE = auto()  # heads the values of a long table
    VARIABLE = auto()  # heads the names of its quantities
    UNIT = auto()  # heads a row or a column of units
    AROUND = auto()  # says nothing of what a label tells apart


CATCH_TERMS = (Term.CATCH, Term.LANDINGS, Term.DISCARDS)
TOTAL_TERMS = (Term.TOTAL, Term.SUM, Term.ALL)
INSIDE_WORDS = ("cpue", "lpue", "msy")  # known even within a longer word, as in "cpuestd" and "ffmsy"

# Case, accents, spaces and punctuation do not matter. A name after "=" counts only as the whole header.
# Catches and estimates are in order of preference.
_NAMES: dict[Term | Kind, str] = {
    Term.CATCH: "catch, catches, capture, captures, prise, prises, yield, =ct, obsC, TCbest, =TC, "
    "=production",
    Term.LANDINGS: "landings, débarquements, =landing, =débarquement, mises à terre, =TL, caton",
    Term.DISCARDS: "discards, rejets, discard, discarded, rejet, unallocated, unreported",
    Term.WEIGHT: "weight, poids, quantity, quantité",
    Term.EFFORT: "effort, efforts, fishing effort, trips, fishing days, effort de pêche, sorties, marées, "
    "jours de mer, obsE",
    Term.ACTIVITY: "days, jours, hours, heures, hooks, hhooks, hameçons, sets, duration, durée, kwdays, =E, "
    "=Eff1",
    Term.CATCH_RATE: "cpue, lpue, pue, catch rate, catch rates, catch per unit effort, "
    "catch per unit of effort, catch per trip, rendement, rendements, taux de capture, "
    "capture par unité d'effort, captures par unité d'effort, prise par unité d'effort, "
    "prises par unité d'effort, capture par sortie, prise par sortie",
    Term.INDEX: "index, indices, indice, abundance, abondance, survey, campagne, =bt, obsI, survB",
    Term.BIOMASS: "biomass, biomasse, acoustic, acoustique",
    Term.ESTIMATE: "=TBbest, =TB, =TBiomass, =TSB, =totalbio, =StockSize, =SSB, =totspbio, =spawners",
    Term.ERROR: "se, sd, stderr, stdev, sterr, error, errors, erreur, écart, sigma, logse, logsd, selog, "
    "sdlog",
    Term.CV: "cv, cvs, rse",
    Term.TIMING: "month, mois, timing, date, time, timeI, year, yr, année",
    Term.ENVIRONMENT: "wind, winds, vent, vents, sst, temp, temperature, rain, rainfall, pluie, upwelling, "
    "nao, enso, nino, nina, =soi, =oni, =amo, =pdo, chla, chlorophyll, chlorophylle",
    Term.MONEY: "price, prix, revenue, recette, recettes, cost, coût, dollars, usd, eur, fcfa",
    Term.OTHER: "=season, =saison, =period, =période, recruit, msy, blim, bpa, flim, fpa, btrigger, "
    "bmanagement, fmanagement, tac, quota, advice, limit, =F, mean F, fbar, fmort, F ages, F landings, "
    "F discards, F unallocated, mortality, mortalité, pressure, exploitation, harvest, discard rate, =U, "
    "=ER, =HR, =M, =Z, =R, =rec, recruitment, recruits, recrutement, yield SSB, =removals, ibc, bms, "
    "landings BMS, logbook discards, cumulative, cumul, share, proportion, =ratio, stdevfac, stdevfacC, "
    "stdevfacE, stdevfacI, weighting, lambda, residual, =sop, sopcofac, =X, =row, mean weight, poids moyen, "
    "depth, profondeur, lat, lon, fuel, carburant, =ice, glace, power, hp, mesh, =moon",
    Term.LOG: "log, ln",
    Term.BOUND: "low, high, lo, hi, lower, upper, lwr, upr, upp, lcl, ucl, lci, uci, ci, min, max, var, "
    "variance",
    Term.PER: "per, par, rate, taux, ratio, pct, percent, density, densité",
    Term.COUNT: "number, numbers, nombre, n, nb, no, count",
    Term.SAMPLING: "crew, équipage, hauls, tows, traits, stations, records, samples, nobs, nhauls, "
    "nstations, ntows, nsets, nsamples, boats, vessels, navires, fishers, pêcheurs, doy, julian, coverage, "
    "km, speed, distance",
    Term.FISH_SIZE: "length, len, longueur, age",
    Term.TOTAL: "total, totals, totale, totales, totaux, grand total, sub total, sous total",
    Term.SUM: "tot, sum, somme",
    Term.ALL: "all, tous, toutes, ensemble",
    Term.MEAN: "mean, average, moyen, moyenne",
    Term.GEAR: "artisanal, artisanale, industrial, industriel, industrielle, commercial, recreational, "
    "subsistence, foreign, étrangère, domestic, national, canoes, pirogues, trawl, trawls, trawlers, "
    "chalut, chalutiers, seine, seines, seiners, senne, senneurs, longline, longlines, longliners, "
    "palangre, gillnet, gillnets, filets, nets, handline, lines, lignes, baitboat, troll, traps, pots, "
    "casiers, dredge, LL, PS, BB, GN, HL, TW, OTB",
    Term.PART: "spring, summer, autumn, fall, winter, printemps, été, automne, hiver, north, south, east, "
    "west, nord, sud, ouest, inshore, offshore, high seas, other, others, oth, autres",
    Term.VERSION: "retained, landed, estimated, estimate, estimée, estimées, reconstructed, corrected, "
    "corrigée, corrigées, revised, predicted, pred, fitted, adjusted, raised, old, new, scenario, alt, "
    "base, official, reported, observed, sampled, sample, model, version, v, run, live, gutted, fao, ices, "
    "sau",
    Term.NOMINAL: "nominal, nominale, nom, raw, brute, unstandardised, unstandardized",
    Term.STANDARDISED: "std, stand, standardised, standardized, standardisé, standardisée, glm, gam",
    Term.VALUE: "value, values, valeur, valeurs, tsvalue, obs value, =data, =obs",
    Term.VARIABLE: "=variable, =variables, =tsid, =series, =série, =type, =slot, =qname, =quantity, =name, "
    "=indicator, =indicateur, =measure, =mesure, =metric, =parameter, =paramètre, =element, =item",
    Term.UNIT: "unit, units, unité, unités, measure, =unit name, =unit code, =unité nom",
    Term.AROUND: "name, nom, code, id, key, no, label, type, fishing, landing, major, minor, fao, ices, "
    "asfis, un, alpha, alpha 3, en, de, du, d, pêche, débarquement, fish",
    Kind.SUBJECT: "stock, stocks, stockid, stocklong, fishstock, species, espèce, espèces, taxon, sp, spp, "
    "scientific, scientific name, common name, country, pays, flag, pavillon, assessid, assessment, slot, "
    "qname, scenario, iter",
    Kind.AREA: "area, areas, zone, region, subarea, division, subdivision, stratum, strate, province, "
    "district, =grid, =cwp grid, =quadid",
    Kind.SERIES: "survey, campagne, index, indice, series, série",
    Kind.FLEET: "fleet, fleets, flottille, flotte, gear, engin, métier, fishery, pêcherie, sector, secteur, "
    "=fishing unit, =unité de pêche, =stratum, =strate",
    Kind.PORT: "port, ports, site, harbour, harbor, beach, plage, village, centre, center, quai, market, "
    "marché",
    Kind.TRIP: "trip, sortie, marée, vessel, boat, navire, bateau, pirogue, canoe, day, jour, week, "
    "semaine, haul, interview",
    Kind.SORT: "size, grade, calibre, taille, sex, sexe, category, catégorie, fate, disposition",
}


def names(*terms: Term | Kind) -> tuple[str, ...]:
    """As written in the table, with any "="."""
    return tuple(name for term in terms for name in _NAMES.get(term, "").split(", ") if name)
