"""A day in each row, and tables that are not the collection they seem. All are made up."""

import numpy as np
import pandas as pd
import pytest
from inspected import check_call

import rledtw
from rledtw import encode, read_collection
from rledtw.sklearn import KMedoids, KNeighborsTransformer

DAYS = np.random.default_rng(0).integers(0, 9, (3, 24))
SERIES = list(map(encode, DAYS))
DATES = ["2025-01-01", "2025-01-02", "2025-01-03"]
SLOTS = {
    "from 0": range(24),
    "from 1": range(1, 25),
    "minutes": range(0, 1440, 60),
    "clock": [f"{hour:02}:00" for hour in range(24)],
    "periods": [f"{hour:02}:00-{hour + 1:02}:00" for hour in range(24)],
    "names": [f"h{hour}" for hour in range(24)],
}


@pytest.mark.parametrize("slots", SLOTS.values(), ids=SLOTS)
@pytest.mark.parametrize(
    ("sides", "labels"),
    [
        ({"Date": DATES}, DATES),
        ({"id": [7, 7, 8], "date": DATES}, [7, 7, 8]),
        ({"date": DATES, "meter": list("aab")}, list("aab")),
        ({"house": list("abc")}, list("abc")),
    ],
)
def test_a_day_in_each_row(tmp_path, slots, sides, labels):
    path = tmp_path / "days.csv"
    pd.DataFrame(sides).join(pd.DataFrame(DAYS, columns=slots)).to_csv(
        path, index=False
    )
    for series, found in read_collection(path), check_call(path):
        assert (series, found.tolist()) == (SERIES, labels)
    with pytest.raises(ValueError, match="read_collection"):
        rledtw.read(path)


def test_a_date_and_an_id_without_a_header(save):
    series, labels = read_collection(save("a,2025-01-01,1,2,3 / b,2025-01-01,4,5,6"))
    assert (series, labels.tolist()) == (
        [encode([1, 2, 3]), encode([4, 5, 6])],
        ["a", "b"],
    )


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("id,Total,s1,s2,s3,s4,s5 / a,8,1,0,2,0,5 / b,3,0,1,1,1,0", "2:7"),
        ("a,1,0,2,0,5,8 / b,0,1,1,1,0,3", "1:6"),
        ("id,s1,s2,s3,s4,s5,mean / a,1,0,2,0,5,1.6 / b,0,1,1,1,0,0.6", "1:6"),
    ],
)
def test_a_rows_total(save, text, columns):
    expected = [encode([1, 0, 2, 0, 5]), encode([0, 1, 1, 1, 0])]
    assert read_collection(save(text), columns=columns)[0] == expected
    if "mean" in text:
        with pytest.raises(
            ValueError, match=f"'mean' is no sample.*columns=\"{columns}\""
        ):
            read_collection(save(text))
    else:
        assert read_collection(save(text))[0] == check_call(save(text))[0] == expected


def test_ranges_of_columns(read, save):
    assert read("time,a,b,c / 0,1,2,3 / 1,1,2,3", columns="2:").names == ("b", "c")
    assert read("time,a,b,c / 0,1,2,3 / 1,1,2,3", columns=["c", "1:-1"]).names == (
        "c",
        "a",
        "b",
    )
    with pytest.raises(ValueError, match="no one column 'zz'"):
        read_collection(save("p,q,r,s,u / 1,2,3,4,5,"), labels="zz")


def test_a_series_in_each_column():
    frame = pd.DataFrame(
        DAYS.T, pd.date_range("2025-01-01", periods=24, freq="h"), list("abc")
    )
    with pytest.raises(ValueError, match=r"X\.T"):
        rledtw.pdist(frame)
    assert rledtw.pdist(frame.T).tolist() == rledtw.pdist(DAYS).tolist()
    assert len(rledtw.pdist(pd.DataFrame(DAYS, pd.to_datetime(DATES)))) == 3


@pytest.mark.parametrize("hold", [np.asarray, pd.DataFrame])
def test_distances_as_series(hold):
    matrix = rledtw.cdist(DAYS, DAYS)
    with pytest.raises(ValueError, match="matrix of distances"):
        KMedoids(2).fit(hold(matrix))
    KMedoids(2).fit(list(matrix))


@pytest.mark.parametrize(
    "model", [KMedoids(2, random_state=0), KNeighborsTransformer(1)]
)
def test_fit_transform_of_a_generator(model):
    assert not (model.fit_transform(iter(SERIES)) != model.fit_transform(SERIES)).sum()


def test_missing_text():
    if not hasattr(getattr(np, "dtypes", None), "StringDType"):
        pytest.skip("needs NumPy 2")
    labels = np.array(["a", np.nan, "b", "b"], np.dtypes.StringDType(na_object=np.nan))
    assert encode(labels, states="auto", missing="hold") == encode(
        list("aabb"), states="auto"
    )


def test_rounding_in_a_flat_series():
    flat = rledtw.barycenter([[0.1] * 10, [0.1] * 13, [0.1] * 7])
    assert rledtw.normalize(flat).values.tolist() == [0]
    assert rledtw.normalize([0.3, 0.1 + 0.2]).values.tolist() == [0]
