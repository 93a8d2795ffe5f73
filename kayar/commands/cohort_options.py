"""The options that `kayar vpa` and `kayar octopus` share."""

import argparse
from dataclasses import replace

from data.octopus import paper
from data.octopus.catch_at_age import read_catch, read_weights
from data.octopus.catch_tables import ROLES
from data.octopus.size_tables import read_categories, read_growth
from data.tables import TableFile
from engine.octopus.catch import CatchAtAge
from engine.octopus.cohort import Assumptions
from engine.octopus.sizes import SizeTables
from kayar.commands.table_options import add_table_options, table_file


def add_cohort_options(parser: argparse.ArgumentParser, defaults: Assumptions | None) -> None:
    """Without `defaults`, M and the terminal F must be given."""
    add = parser.add_argument
    shown = " (default: %(default)s)"
    for flag, name, default, meaning in (
        ("--m", "M", defaults and defaults.natural_mortality, "natural mortality a time step"),
        ("--terminal-f", "F", defaults and defaults.terminal_f, "fishing mortality in the last step"),
    ):
        text = f"{meaning}: one value, or one an age{shown if defaults else ''}"
        add(flag, type=_rates, metavar=f"{name}[,{name}…]", default=default, required=not defaults, help=text)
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
    add_table_options(parser, ROLES)


def _rates(text: str) -> float | tuple[float, ...]:
    try:
        rates = tuple(map(float, text.split(",")))
    except ValueError:
        raise argparse.ArgumentTypeError(f"give numbers such as 0.2 or 0.1,0.3, not “{text}”") from None
    return rates if len(rates) > 1 else rates[0]


def chosen_assumptions(arguments: argparse.Namespace, catch: CatchAtAge | None = None) -> Assumptions:
    return Assumptions(
        natural_mortality=arguments.m,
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
        catch = paper.reconstructed_catch()
    else:
        catch = read_catch(table_file(arguments.catch, arguments, ROLES), tables)
    return read_weights(TableFile.from_path(arguments.weights), catch) if arguments.weights else catch
