import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from data.fleet.series import read_series
from data.tables import TableFile
from engine.fleet.results.series import SurveySeries
from engine.messages import InputError
from tests.fitting.fisheries import write_series
from tests.tables.saving import file_of

HEADER = "year,month,stratum,stock,effort,cpue\n"


@given(st.sampled_from([1, 4, 12, 24]), st.integers(0, 1000))
def test_series_read_back_exactly_from_rows_in_any_order(steps_per_year, seed):
    generator = np.random.default_rng(seed)
    effort, cpue = (
        generator.choice([np.nan, 0, 1.234, 1e-9, 12345.678], (2 * steps_per_year, 3, *more))
        for more in ((), (2,))
    )
    effort[0, 0], cpue[effort == 0] = 5, np.nan
    cpue[0, 0], cpue[:, 2] = 1, np.nan  # the last stratum reports effort alone
    series = SurveySeries(steps_per_year, 1999, ("=1+1", "b, c", "Élan"), ("<b>", "NA"), effort, cpue)
    header, *rows = write_series(series).splitlines()
    generator.shuffle(rows)
    again = read_series(file_of(b"\n".join([header, *rows])))
    assert header.startswith(b"year,")
    np.testing.assert_equal(vars(again) | {"notes": ()}, vars(series))


def test_gaps_zeros_and_catches():
    content = (
        "Année;Mois;Engin;Espèce;Sorties;Captures (kg)\n"
        "2004;mars;ligne;mérou;10;25\n2004;mars;ligne;dorade;;0\n2004;mai;ligne;mérou;0;0\n2006;1;ligne;mérou;4;\n"
    )
    series = read_series(file_of(content))
    assert (series.stocks, series.cpue.shape) == (("dorade", "mérou"), (36, 1, 2))
    assert series.cpue[2, 0].tolist() == [0, 2.5]
    assert np.isfinite(series.cpue).sum() == 2
    given = np.isfinite(series.effort[:, 0])
    assert series.effort[given, 0].tolist() == [10, 0, 4]
    assert (series.years[given].tolist(), series.periods[given].tolist()) == ([2004, 2004, 2006], [3, 5, 1])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER + "2004,1,a,x,5,1\n2004,1,a,y,6,1", "Row 3, column “effort”: 6 differs from the 5 in row 2"),
        (HEADER + "2004,1,a,x,5,1\n2004,1,A,x,5,2", "Row 3, column “stock”: this repeats row 2"),
        (HEADER + "2004,13,a,x,5,1", "Row 2, column “month”: “13” is not a month"),
        (HEADER + "2004,1,a,,5,1", "Row 2, column “stock”: the value is missing"),
        (HEADER + "2004,1,a,x,,", "no rows of data"),
        (HEADER + "2004,1,a,x,5,1\n204,1,a,x,5,1\n2005,1,a,x,5,1", "Row 3, column “year”: with 204"),
        (HEADER + "".join(f"2004,1,s{n},x,5,1\n" for n in range(61)), "too large, with 61 strata"),
        (HEADER.replace("cpue", "catch") + "2004,1,a,x,0,1", "Row 2, column “catch”.*effort is zero"),
        (
            HEADER.replace("cpue", "size") + "2004,1,a,x,5,1",
            "No column was found for “Catch”",
        ),
    ],
)
def test_faults(content, message):
    with pytest.raises(InputError, match=message):
        read_series(file_of(content))


def test_the_guinea_survey(real_data):
    series = read_series(TableFile.from_path(real_data / "guinea_artisanal_monthly.csv"))
    assert series.cpue[0, series.strata.index("LI")].tolist() == [0.286, 29.031]
    assert np.isfinite(series.cpue).any(axis=0).sum() == 5
    assert np.isnan(series.effort[series.periods == 8]).all()
