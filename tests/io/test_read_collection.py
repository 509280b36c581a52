"""Reading many series, and fuzzing both readers. The files here are made up."""

import linecache

import numpy as np
import pytest
import test_read

import rledtw
from rledtw import Runs

UCR = "2\t0.5\t0.5\t1\t1\n1\t3\t4\tNaN\tNaN\n"
TS = "# made up\n@problemName x\n@classLabel true 1 2\n@data\n0.5,0.5,1,1:2\n3,4:1\n"
ARFF = (
    "% made up\n@relation x\n"
    + "".join(f"@attribute a{i} numeric\n" for i in range(4))
    + "@attribute target {1,2}\n\n@DATA\n0.5,0.5,1,1,2\n3,4,?,?,'1'\n"
)
EXPECTED = [Runs([0.5, 1], [2, 2]), Runs([3, 4], [1, 1])]


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "file"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return rledtw.read_collection(path, **options)

    return read


@pytest.mark.parametrize(
    "content",
    [
        UCR,
        UCR.replace("\t", ","),
        UCR.replace("\t", "  ").replace("2 ", " 2.0000e+00 "),
        UCR.replace("\t", ";").replace(".", ","),
        UCR.replace("\tNaN", ""),
        UCR.replace("\n", "\r\n\r\n").encode("utf-16"),
        "Made-up series\nlabel\t1\t2\t3\t4\n" + UCR,
        "a,b,c,d,target\n0.5,0.5,1,1,2\n3,4,,,1\n",
        ",0,1,2,3,label\n0,0.5,0.5,1,1,2\n1,3,4,,,1\n",
        "id,label,a,b,c,d\n7,2,0.5,0.5,1,1\n8,1,3,4,,\n",
        TS,
        TS.encode("utf-8-sig"),
        ARFF,
        ARFF.replace("0.5,0.5,1,1,2", "0.5\t0.5\t1\t1\t2"),
        TS.replace(":2\n", ":2:\n"),
        TS.replace("@classLabel true 1 2\n", ""),
        "@timeStamps true\n@classLabel true 1 2\n@data\n"
        "(2025-01-01 00:00,0.5),(2025-01-01 00:01,0.5),(2,1),(3,1):2\n(0,3),(1,4):1\n",
        "@attribute series_name string\n@attribute start_timestamp date\n@frequency yearly\n"
        "@data\n2:1979-01-01 00-00-00:0.5,0.5,1,1\n1:1979-01-01 00-00-00:3,4\n",
    ],
)
def test_forms(read, content):
    series, labels = read(content)
    assert series == EXPECTED and labels.tolist() == [2, 1] and labels.dtype == np.int64


def test_naming_the_labels(read):
    rows = "0.5,0.5,1,1\n3,4,,\n"
    assert read(rows, labels=False) == (EXPECTED, None)
    assert read("0,1,2,3\n" + rows, header=True, labels=False) == (EXPECTED, None)
    series, labels = read("a,b,c,d,y\n0.5,0.5,1,1,2\n3,4,,,1\n", labels="y")
    assert series == EXPECTED and labels.tolist() == [2, 1]


def test_states_beside_other_columns(read):
    content = "id,age,jan,feb,mar\n1,47,B,B,A\n"
    series, labels = read(content, columns=["jan", "feb", "mar"], states=["A", "B"])
    assert series == [Runs([1, 0], [2, 1], states=["A", "B"])] and labels.tolist() == [
        1
    ]
    assert read("7 8 9\nx,A,B,B\n", skip=1, states=["A", "B"])[0] == [
        Runs([0, 1], [1, 2], states=["A", "B"])
    ]


def test_channels(read):
    expected = [Runs([[1, 3], [2, 4]], [1, 1])]
    assert read("@classLabel false\n@data\n1,2:3,4\n") == (expected, None)
    series, labels = read(
        "@attribute x relational\n@attribute a numeric\n@attribute b numeric\n@end x\n"
        "@attribute class {up}\n@data\n'1,2\\n3,4',up\n"
    )
    assert series == expected and labels.tolist() == ["up"]


def test_labels(read):
    assert read("on,1,2\n007,3,4\n")[1].tolist() == ["on", "007"]
    assert read("0.5,1,2\n-1,3,4\n")[1].tolist() == [0.5, -1]
    legacy = "Tür,1,2\n".encode("cp850")
    with pytest.raises(ValueError, match="encoding="):
        read(legacy)
    assert read(legacy, encoding="cp850")[1].tolist() == ["Tür"]


def arff(*attributes, rows):
    return "".join(f"@attribute {a}\n" for a in attributes) + f"@data % rows\n{rows}\n"


@pytest.mark.parametrize(
    ("content", "options", "label"),
    [
        (arff("class {1,2}", "a numeric", "b numeric", rows="2,5,6"), {}, 2),
        (arff("kind{1,2}", "a numeric", "b numeric", rows="2,5,6"), {}, 2),
        (arff("a real", "y real", "b real", rows="5,2,6"), {"labels": "y"}, 2),
        (arff("a real", "'y z' real", "b real", rows="5,2,6"), {"labels": 1}, 2),
        (arff("a numeric", "b numeric % note", rows="5,6"), {}, None),
        (arff("a numeric", "b real [0,99]", rows="5,6"), {}, None),
        (arff("a real", "b real", "c {1,2}", rows="5,6,2 % note, 7"), {}, 2),
        (
            arff("a real", "b real", "c string", rows="5,6,'9%, up' % note"),
            {},
            "9%, up",
        ),
        (arff("id real", "a real", "b real", "c {1,2}", rows="7,5,6,2"), {}, 2),
        (arff("a {5,6}", "b {5,6}", "c {1,2}", rows="5,6,2"), {}, 2),
        (arff("c {1,2}", "a real", "b real", rows="2,5,6"), {"labels": False}, None),
    ],
)
def test_arff_labels_go_by_the_declared_types(read, content, options, label):
    series, labels = read(content, **options)
    assert series == [Runs([5, 6], [1, 1])]
    assert labels is None if label is None else labels.tolist() == [label]


@pytest.mark.parametrize(
    "content",
    [
        "@classLabel true 1.1 1.10\n@data\n1,2:1.1\n3,4:1.10\n",
        arff("a real", "c {1.1,1.10}", rows="1,1.1\n2,1.10"),
        "1.1,5,6\n1.10,7,8\n",
    ],
)
def test_classes_that_are_equal_as_numbers_stay_apart(read, content):
    assert read(content)[1].tolist() == ["1.1", "1.10"]


def test_series_of_equal_length_have_no_padding(read):
    content = "@equalLength true\n@classLabel true a\n@data\n1,2,?,?:a\n"
    with pytest.raises(ValueError, match="line 4, position 2, has a missing value"):
        read(content)
    assert read(content, missing="hold")[0] == [Runs([1, 2], [1, 3])]


@pytest.mark.parametrize("rows", ["1,2:3,4:a\n1,2:3,4", "1,2:a\n1,2", "1:2:a\n1:2"])
def test_a_line_that_lacks_its_label(read, rows):
    with pytest.raises(ValueError, match="line 4 lacks its label"):
        read(f"@classLabel true a\n@data\n{rows}\n")


def test_npy(tmp_path):
    np.save(tmp_path / "x.npy", [[0.5, 0.5, 1, 1], [3, 4, np.nan, np.nan]])
    assert rledtw.read_collection(tmp_path / "x.npy") == (EXPECTED, None)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1\t2\tNaN\t3\n", "line 1, position 1, has a missing value; pass missing="),
        ("1\t2\t3\n2\t2\tx\n", "line 2, position 1, has 'x'"),
        ("1\t2\t3\n2\tNaN\tNaN\n", "line 2 has no values"),
        (ARFF + "1,2,1\n", "line 12 has 2 values, not 4"),
        ("0,1,2,3\n5,5,6,6\n", "line 1 could be values, or .*header=True"),
        ("a,b,c,y\n5,5,6,1\n", "names no column of labels; pass labels="),
        (test_read.TABLE, "one series; use read"),
        (test_read.LOG, "one series; use read"),
        (test_read.SAMPLES, "one series; use read"),
    ],
)
def test_refused(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_real_collections(data):
    def read(name, **options):
        return rledtw.read_collection(data / "formats" / name, **options)

    table = np.loadtxt(data / "ucr/GunPoint_TRAIN.tsv")
    for suffix in ("ts", "arff", "txt"):
        series, labels = read(f"GunPoint_TRAIN.{suffix}")
        assert np.allclose(np.array(series), table[:, 1:], rtol=1e-7, atol=0)
        assert labels.tolist() == table[:, 0].tolist()
    for name, delimiter in (
        ("Coffee_TRAIN", ","),
        ("PickupGestureWiimoteZ_TRAIN.tsv", "\t"),
    ):
        table = np.loadtxt(data / "formats" / name, delimiter=delimiter)
        assert read(name)[0] == [
            rledtw.encode(row[1:], missing="drop") for row in table
        ]
    with pytest.raises(ValueError, match="pass missing="):
        read("DodgerLoopDay_TRAIN.tsv")
    assert len(read("DodgerLoopDay_TRAIN.tsv", missing="drop")[0]) == 78
    assert len(rledtw.read_collection(data / "sleep/hypnograms.tsv")[0]) == 125


def fuzz(path, seed, count):
    """Damage good files at random. Give how many readings ended in a result."""
    rng = np.random.default_rng(seed)
    np.save(path.with_suffix(".npy"), np.arange(6.0).reshape(2, 3))
    texts = [UCR, TS, ARFF, test_read.SAMPLES, test_read.TABLE, test_read.LOG]
    texts.append(
        "entity_id;state;time\na;on;01/02/24 1:00 PM\na;1,5;02/02/24 1:00 AM\n"
    )
    seeds = [*map(str.encode, texts), path.with_suffix(".npy").read_bytes()]
    scraps = [bytes([byte]) for byte in b"\0\xff\xfe\n\r\t ,;.:'\"-+e0919#@{?/TZ"]
    scraps += [
        b"",
        b"nan",
        b"9" * 30,
        b"9" * 5000,
        b"1e999",
        b"@data\n",
        b"length",
        b"sep=",
    ]
    choices = [{}, {"missing": "hold"}, {"decimal": ","}, {"delimiter": ","}]
    extras = [
        {},
        {},
        {"step": "1s"},
        {"time": 0, "step": 1},
        {"length": -1},
        {"columns": [0, 1]},
    ]
    results = 0
    for _ in range(count):
        content = bytearray(seeds[rng.integers(len(seeds))])
        for _ in range(rng.integers(1, 5)):
            at = rng.integers(len(content) + 1)
            content[at : at + rng.choice([0, 1, 1, 3, 30])] = scraps[
                rng.integers(len(scraps))
            ]
        path.write_bytes(content)
        options, more = rng.choice(choices), rng.choice(extras)
        for reader, own in (rledtw.read, more), (rledtw.read_collection, {}):
            try:
                reader(path, **options, **own)
                results += 1
            except ValueError as error:
                # One of ours: it names the file, and is no library's message passed on.
                cause = error.__context__ or error
                frame = cause.__traceback__
                while frame.tb_next:
                    frame = frame.tb_next
                line = linecache.getline(
                    frame.tb_frame.f_code.co_filename, frame.tb_lineno
                )
                assert str(error).startswith(str(path)), (content, error)
                assert (
                    "raise" in line and "rledtw" in frame.tb_frame.f_globals["__name__"]
                ), (content, error)
    return results


@pytest.mark.filterwarnings("ignore::UserWarning", "ignore::DeprecationWarning")
@pytest.mark.thorough
def test_fuzz(tmp_path):
    assert fuzz(tmp_path / "fuzzed", 0, 5000) > 500
