"""`kayar wind`: fit a production surface that depends on the wind."""

from collections.abc import Mapping, Sequence
from typing import Any

from callbacks.analyses.wind import WindOptions, study_of
from data.wind.paper import paper_study
from data.wind.series import FORMAT, WindRecord, parse_lag_weights, read_wind
from engine.origins import Origin
from engine.wind.analysis import Analysis
from engine.wind.fitting import Estimate, Fit
from engine.wind.maximum import Maximum
from engine.wind.policies import compare_policies
from kayar.commands.output import Result, print_table
from kayar.commands.table_options import table_file
from layouts.sardinella import answer, fits, surfaces
from layouts.sardinella.study import Words

Json = dict[str, Any]

OPTIONS = WindOptions


def analyse(options: WindOptions) -> Result:
    record = _record(options)
    words = Words(record, None if options.table else options.series, record.index_name, record.index_unit)
    study = study_of(options, words)
    fit = study.analysis.fit
    result = _result(record, study.analysis, study.wind, study.effort)
    result["origins"] = {
        "series": Origin.USER if options.table else Origin.PUBLISHED,
        "decay": Origin.FITTED if fit.decay_is_fitted else Origin.ASSUMED,
    }
    for name in () if fit.converged else ("wind", "effort"):
        if name in options.given:
            result["warnings"].append(f"--{name} has no effect on the surface, because its fit failed.")

    def sentence() -> str:
        return answer.answer(study).in_full

    return Result(
        result,
        lambda: _print_tables(result, sentence()),
        sentence,
        lambda: _summary(result),
        lambda: study.with_stock([surfaces.slice_chart(study)])[0] if fit.converged else fits.failure(),
    )


def _record(options: WindOptions) -> WindRecord:
    if not options.table:
        return paper_study(options.series)
    return read_wind(table_file(options.table, options, FORMAT), parse_lag_weights(options.lag_weights))


def _summary(result: Json) -> Json:
    rows = {name: (value, result["limits"][name]) for name, value in result["parameters"].items()}
    rows |= {name: (result[name], result[f"{name}_limits"]) for name in ("max_catch", "effort_at_max")}
    return {
        name: dict(zip(("estimate", "low", "high"), (value, *(limits or (None, None))), strict=True))
        for name, (value, limits) in rows.items()
    }


def _result(study: WindRecord, analysis: Analysis, wind: float, effort: float) -> Json:
    fit, series, maximum = analysis.fit, study.series, analysis.maximum(wind)
    policies = compare_policies(fit.surface, series.wind, effort)
    years = {
        "year": series.year,
        "wind": series.wind,
        "observed": fit.observed,
        "fitted": fit.fitted,
        "constant_catch": policies.constant_catch,
        "following_effort": policies.following_effort,
        "following_catch": policies.following_catch,
    }
    catch = float(fit.surface.catch(effort, wind))
    reason = [maximum.reason] if maximum.reason else []
    return {
        **_regression(fit),
        "index": {"name": study.index_name, "unit": study.index_unit},
        "fit_to": fit.target,
        "confidence": round(100 * fit.level, 6),
        "converged": fit.converged,
        **_maximum(maximum),
        "effort": effort,
        "catch": catch if fit.converged else None,
        "effort_share": effort / maximum.effort.value if maximum.effort else None,
        "typical_winds": [_maximum(analysis.maximum(typical)) for typical in study.winds],
        "following_gain": policies.gain if fit.converged else None,
        "years": [
            dict(zip(years, row, strict=True))
            for row in zip(*(column.tolist() for column in years.values()), strict=True)
        ],
        "rivals": _rivals(analysis, wind),
        "verdict": " ".join(map(str, analysis.ranking.verdict)),
        "environment_helps": analysis.ranking.index_helps,
        "seasonal": analysis.seasonal and _regression(analysis.seasonal),
        "warnings": [
            *analysis.warnings,
            *reason,
            *maximum.warnings_beside(catch),
            *study.cautions_at(wind, effort),
        ],
    }


def _regression(fit: Fit) -> Json:
    return {
        "parameters": {name: estimate.value for name, estimate in fit.estimates.items()},
        "limits": {name: _limits(estimate) for name, estimate in fit.estimates.items()},
        "r_squared": fit.r_squared,
    }


def _limits(estimate: Estimate | None) -> list[float | None] | None:
    return None if estimate is None or estimate.low is None else [estimate.low, estimate.high]


def _maximum(maximum: Maximum) -> Json:
    return {
        "wind": maximum.wind,
        "max_catch": maximum.catch and maximum.catch.value,
        "max_catch_limits": _limits(maximum.catch),
        "effort_at_max": maximum.effort and maximum.effort.value,
        "effort_at_max_limits": _limits(maximum.effort),
        "share_without_max": maximum.share_without,
    }


def _rivals(analysis: Analysis, wind: float) -> list[Json]:
    rows = []
    for place, rival in enumerate(analysis.ranking.rivals):
        catch, effort = rival.peak(wind) or (None, None)
        tied = place < analysis.ranking.tied
        rows.append(
            {
                "form": rival.key,
                "error": rival.error,
                "among_best": tied,
                "max_catch": catch,
                "effort_at_max": effort,
            }
        )
    return rows


def _print_tables(result: Json, sentence: str) -> None:
    print(sentence)
    origins = result["origins"]
    print(f"CPUE = a·exp(−decay·effort) + b·{result['index']['name']} + c, fitted to {result['fit_to']}.")
    print(f"Series: {origins['series']}. Decay: {origins['decay']}. Limits at {result['confidence']:g} %.")
    print(f"{result['verdict']}\n")
    if result["converged"]:
        _print_regression(result)
        _print_forecasts(result)
    else:
        print("The fit failed, so no parameters and no maximum are given.")
    if result["seasonal"]:
        print("\nSeasonal regression, which adds d·(summer wind):")
        _print_regression(result["seasonal"])
    print("\nRival forms, by leave-one-out error:")
    _print_records(result["rivals"])


def _print_regression(regression: Json) -> None:
    limits = regression["limits"]
    rows = [
        [name, value, *(limits[name] or (None, None))] for name, value in regression["parameters"].items()
    ]
    print_table(["parameter", "value", "low", "high"], [*rows, ["R²", regression["r_squared"], None, None]])


def _print_forecasts(result: Json) -> None:
    index = result["index"]["name"]
    cases = zip(("chosen", "low", "average", "high"), (result, *result["typical_winds"]), strict=True)
    rows = [
        [
            name,
            case["wind"],
            case["max_catch"] or "no maximum",
            *(case["max_catch_limits"] or (None, None)),
            case["effort_at_max"],
            *(case["effort_at_max_limits"] or (None, None)),
            f"{case['share_without_max']:.0%}",
        ]
        for name, case in cases
    ]
    print()
    print_table(["", index, "max catch", "low", "high", "at effort", "low", "high", "fits with none"], rows)
    share = (
        "" if result["effort_share"] is None else f" ({result['effort_share']:.0%} of that at the maximum)"
    )
    print(f"\nAn effort of {result['effort']:g}{share} gives a catch of {result['catch']:g}.")
    print("\nEach year is taken at equilibrium. Both policies spend the same total effort.")
    if result["following_gain"] is not None:
        print(f"Following {index} changes the total catch by {result['following_gain']:+.1%}.")
    _print_records(result["years"], wind=index)


def _print_records(records: Sequence[Mapping[str, object]], **headers: str) -> None:
    names = [headers.get(key, key.replace("_", " ")) for key in records[0]]
    print_table(names, [list(record.values()) for record in records])
