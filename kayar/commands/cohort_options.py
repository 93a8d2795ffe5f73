"""The options that `kayar vpa` and `kayar octopus` share."""

import argparse
import re
from dataclasses import replace
from pathlib import Path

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
from data.tables import TableFile
from engine.octopus.catch import CatchAtAge
from engine.octopus.cohort import Assumptions
from engine.octopus.sizes import SizeTables
from kayar.commands.table_options import add_table_options, side_file, table_file, without_table


def add_cohort_options(parser: argparse.ArgumentParser, defaults: Assumptions | None) -> None:
    """Without `defaults`, M and the terminal F must be given."""
    add = parser.add_argument
    shown = " (default: %(default)s)"
    for flag, metavar, read, default, meaning in (
        (
            "--m",
            "M[,M…]|FILE",
            _rates_or_file,
            defaults and defaults.natural_mortality,
            "natural mortality a time step: one value, one an age, or a file laid out like the weights",
        ),
        (
            "--terminal-f",
            "F[,F…]",
            _rates,
            defaults and defaults.terminal_f,
            "fishing mortality in the last step: one value, or one an age",
        ),
    ):
        text = meaning + (shown if defaults else "")
        add(flag, type=read, metavar=metavar, default=default, required=not defaults, help=text)
    add(
        "--selectivity-steps",
        type=int,
        metavar="N",
        default=(defaults or Assumptions).selectivity_steps,
        help=f"scale the terminal F at each age as in the N steps before; 0 for no scaling{shown}",
    )
    add(
        "--oldest-from-ages",
        type=int,
        metavar="N",
        default=Assumptions.oldest_from_ages,
        help=f"F at the oldest age is the mean of the N ages before it; 0 for the terminal F{shown}",
    )
    add("--plus-group", action="store_true", help="the oldest age keeps its survivors")
    add("--exact", action="store_true", help="solve Baranov's equation in place of Pope's approximation")
    add("--weights", metavar="FILE", help="mean weights at age in kg: a table, or a Lowestoft file")
    add("--categories", metavar="FILE", help="a table of category, from_g, to_g, price")
    add("--growth", metavar="FILE", help="a table of age, from_g, mean_g, min_size_g")
    add("--json", action="store_true", help="print JSON in place of tables")
    add_table_options(parser, CATCH_FORMAT)


def _rates(text: str) -> float | tuple[float, ...]:
    try:
        rates = tuple(map(float, text.split(",")))
    except ValueError:
        raise argparse.ArgumentTypeError(f"give numbers such as 0.2 or 0.1,0.3, not “{text}”") from None
    return rates if len(rates) > 1 else rates[0]


def _rates_or_file(text: str) -> float | tuple[float, ...] | str:
    return text if Path(text).is_file() or re.search(r"[/\\]|\.[a-zA-Z]{3,4}$", text) else _rates(text)


def chosen_assumptions(arguments: argparse.Namespace, catch: CatchAtAge) -> Assumptions:
    natural = arguments.m
    if isinstance(natural, str):
        natural = read_mortality(side_file("m", arguments, MORTALITY_FORMAT), catch)
    return Assumptions(
        natural_mortality=natural,
        terminal_f=arguments.terminal_f,
        selectivity_steps=arguments.selectivity_steps,
        oldest_from_ages=arguments.oldest_from_ages,
        plus_group=arguments.plus_group,
        exact=arguments.exact,
    )


def chosen_tables(arguments: argparse.Namespace) -> SizeTables:
    tables = paper.size_tables()
    if arguments.categories:
        tables = replace(tables, categories=read_categories(TableFile.from_path(arguments.categories)))
    if arguments.growth:
        tables = replace(tables, growth=read_growth(TableFile.from_path(arguments.growth)))
    return tables


def chosen_catch(arguments: argparse.Namespace, tables: SizeTables) -> CatchAtAge:
    if arguments.catch is None:
        without_table(arguments)
        catch = paper.reconstructed_catch()
    else:
        catch = read_catch(table_file(arguments.catch, arguments, CATCH_FORMAT), tables)
    return (
        read_weights(side_file("weights", arguments, WEIGHTS_FORMAT), catch) if arguments.weights else catch
    )
