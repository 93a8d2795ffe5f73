"""The tables that `kayar vpa` and `kayar octopus` read."""

from dataclasses import replace

from callbacks.analyses.octopus import CohortOptions, Mortality
from data.octopus import paper
from data.octopus.catch_at_age import (
    CATCH_FORMAT,
    MORTALITY_FORMAT,
    WEIGHTS_FORMAT,
    read_catch,
    read_mortality,
    read_weights,
)
from data.octopus.size_tables import read_categories, read_growth
from engine.octopus.catch import CatchAtAge
from engine.octopus.sizes import SizeTables
from kayar.commands.table_options import as_loaded, is_table, side_file, table_file


def chosen_tables(options: CohortOptions) -> SizeTables:
    tables = paper.size_tables()
    if options.categories is not None:
        tables = replace(tables, categories=read_categories(as_loaded(options.categories, "categories")))
    if options.growth is not None:
        tables = replace(tables, growth=read_growth(as_loaded(options.growth, "growth")))
    return tables


def chosen_catch(options: CohortOptions, tables: SizeTables) -> CatchAtAge:
    if options.table is None:
        catch = paper.reconstructed_catch()
    else:
        catch = read_catch(table_file([options.table], options, CATCH_FORMAT), tables)
    if options.weights is None:
        return catch
    return read_weights(side_file("weights", options, WEIGHTS_FORMAT), catch)


def chosen_mortality(options: CohortOptions, catch: CatchAtAge) -> Mortality:
    if is_table(options.m):
        return read_mortality(side_file("m", options, MORTALITY_FORMAT), catch)
    return options.m
