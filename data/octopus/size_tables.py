"""A user's own category and growth tables, as files."""

import math
from dataclasses import replace

from data.octopus.catch_tables import CATEGORY
from data.tables import TableFile, read_table
from data.tables.meaning.roles import Role
from engine.messages import translatable
from engine.octopus.sizes import AgeClass, Category

FROM = Role("from_g", translatable("From (g)"), ("from", "de", "à partir de"))
TO = Role("to_g", translatable("To (g)"), ("to", "à", "jusqu'à"))
PRICE = Role("price", translatable("Relative price"), ("prix",), required=False)
AGE = Role("age", translatable("Age (months)"))
MEAN = Role("mean_g", translatable("Mean (g)"), ("mean", "moyenne", "poids moyen"))
MIN_SIZE = Role("min_size_g", translatable("Spared by (g)"), ("spared by", "taille minimale"), required=False)


def read_categories(file: TableFile) -> tuple[Category, ...]:
    table = read_table(file, (replace(CATEGORY, required=True), FROM, TO, PRICE))
    low, high = (table.numbers(role, allow_blank=False).tolist() for role in (FROM, TO))
    prices = table.numbers(PRICE, allow_blank=False).tolist() if table.has(PRICE) else [1.0] * len(table)
    return tuple(map(Category, table.text(CATEGORY), low, high, prices))


def read_growth(file: TableFile) -> tuple[AgeClass, ...]:
    table = read_table(file, (AGE, FROM, MEAN, MIN_SIZE))
    low, mean = (table.numbers(role, allow_blank=False).tolist() for role in (FROM, MEAN))
    sizes = table.numbers(MIN_SIZE).tolist() if table.has(MIN_SIZE) else [math.nan] * len(table)
    legal = [None if math.isnan(size) else size for size in sizes]
    return tuple(map(AgeClass, table.integers(AGE).tolist(), low, mean, legal))
