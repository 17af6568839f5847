"""`import`: a study gives the other program's answer, or the import stops and names the cell."""

import json
from pathlib import Path

import openpyxl
import pytest
from conftest import CASES, result, settings, slipfield
from xslope import solve
from xslope.fileio import load_slope_data
from xslope.slice import generate_slices

from project import peer, workbook
from project.workbook import points

PROGRAM_64 = "20 20 20 10 5\n20 10 10 5\n1\n20 15 0 20 1.d5 0.3\n0.0001 500\n3\n1.0 1.5 1.6\n"
GROUND = [[0, 25], [30, 25], [50, 35], [90, 35]]
CIRCLE = {"centre": [38, 45], "radius": 24}
POND = [[0, 25, 49.05], [30, 25, 49.05], [40, 30, 0]]
SLIP = [[26, 25], [34, 22], [48, 24], [60, 35]]


def soil(row=11, **columns):
    usual = {"B": f"soil {row}", "C": 20, "E": "mc", "F": 10, "G": 25, "O": "none"}
    return {"mat": {f"{column}{row}": value for column, value in (usual | columns).items()}}


def line(level, column=1):
    return {"piezo": points([[0, level], [90, level]], column, 5)}


def load(rows, direction=None):
    return {"dloads": points(rows, 2, 7) | {"D5": direction}}


def main(**cells):
    return {"main": cells}


def limits(**cells):
    return {"circles": cells}


def polygons(*outlines):
    cells = {}
    for index, outline in enumerate(outlines):
        cells |= points(outline, 1 + 3 * index, 10)
    return {"polygon": cells, "profile": dict.fromkeys(points(GROUND, 1, 9))}


def bars(*rows):
    """From the face into the slope, one under another."""
    cells = {}
    for index, columns in enumerate(rows):
        usual = {"C": 44 - 4 * index, "D": 32 - 2 * index, "E": 64, "F": 28 - 2 * index, "J": 60}
        cells |= {f"{column}{3 + index}": value for column, value in (usual | columns).items()}
    return {"reinforce": cells}


def piles(**columns):
    usual = {"C": 40, "D": 30, "E": 40, "F": 16}
    return {"piles": {f"{column}3": value for column, value in (usual | columns).items()}}


def slip(*movements):
    rows = [[*point, movement] for point, movement in zip(SLIP, movements, strict=True)]
    return [{"non-circ": points(rows, 1, 3)}, main(D26="non-circular")]


WET = soil(O="piezo")
CLAY = soil(F=35, G=0)
MANUAL = main(D25="manual")
LOWER = {"profile": points([[0, 23], [90, 23]], 4, 9)}
STEP = {"profile": points([[0, 25], [30, 25], [30, 29], [50, 35], [90, 35]], 1, 9)}
SEEPAGE = {"seep bc": {"F3": 30} | points([[0, 25], [30, 25], [40, 30]], 5, 5)}
PERVIOUS = {"O": "seep", "AG": 2, "AH": 0.5, "AK": 0.001, "AL": -1}
FLOW = [
    soil(**PERVIOUS),
    {"seep bc": {"F3": 27} | points([[0, 25], [30, 25], [34, 27]], 5, 5)},
    {"seep bc": {"I3": 33} | points([[90, 15], [90, 33]], 8, 5)},
    {"seep bc": {"B3": "exit face"} | points([[34, 27], [50, 35]], 2, 5)},
]
TOP = [*GROUND, [90, 23], [0, 23]]
NO_CIRCLE = limits(B3=None, C3=None)


def book(*changes):
    """A slope of one dry soil in xslope's template, with some cells changed. None leaves one be."""
    plain = {
        "main": {"D8": "Metric", "D10": 9.81},
        "profile": {"B2": 15} | points(GROUND, 1, 9),
        "circles": {"B3": 38, "C3": 45, "D3": "Radius", "H3": 24},
    }
    cells = {}
    for change in (plain, soil(), *changes):
        for name, sheet in change.items():
            cells[name] = cells.get(name, {}) | sheet
    filled = {
        name: {cell: value for cell, value in sheet.items() if value is not None}
        for name, sheet in cells.items()
    }
    return workbook.write(Path("slope.xlsx"), filled)


def as_version(path, version):
    """Takes out the rows that were inserted after that version."""
    sheets = openpyxl.load_workbook(path, data_only=True)
    inserted = [
        (28, "main", [14]),
        (25, "main", [20]),
        (22, "dloads", [2, 1]),
        (21, "dloads", [3]),
        (21, "profile", [7]),
        (21, "polygon", [8, 5]),
        (18, "main", [9, 8]),
        (13, "piezo", [3]),
    ]
    for since, name, rows in inserted:
        for row in rows if version < since else []:
            sheets[name].delete_rows(row)
    del sheets["tseep"]
    sheets["main"]["D5"] = version
    sheets.save(path)
    return path


def xslope_fs(path, method, **surface):
    model = load_slope_data(str(path))
    surface = surface or {"circle": model["circles"][0]}
    _, (slices, _) = generate_slices(model, debug=False, **surface)
    return getattr(solve, method)(slices)[1]["FS"]


def assert_agrees(path, method="spencer"):
    """Imports it whole, and compares the two programs on one circle."""
    found = result("import", path, "-o", "study.json")
    ours = result("fs", "study.json", *settings({"analysis.surface": {"circle": CIRCLE}}))
    assert ours["fs"] == pytest.approx(xslope_fs(path, method), rel=0.01)
    assert "left_out" not in found["study"]
    return found


def test_the_books_data_file_gives_the_books_displacements():
    Path("p64.dat").write_text(PROGRAM_64)
    assert "mesh" in slipfield("import", "p64.dat", "-o", "study.json").stderr
    trials = result("fs", "study.json")["trials"]
    assert [trial["stable"] for trial in trials] == [True, True, False]
    assert [trial["max_displacement"] for trial in trials[:2]] == pytest.approx(
        [0.01711, 0.02283], rel=0.01
    )
    Path("p64.dat").write_text(PROGRAM_64[:30])
    assert "ends before" in slipfield("import", "p64.dat", status=2).stderr


def test_each_elements_soil_becomes_layers_and_zones():
    soils = "2\n0 120 0 19 1e5 0.3\n0 160 0 19 1e5 0.3\n"
    Path("p64.dat").write_text(
        f"30 32 30 24 4\n4 2 4 1\n{soils}4*1\n1 2 1 1\n4*1\n4*2\n6*2\n1e-4 500\n0\n"
    )
    slope = result("import", "p64.dat")["study"]["slope"]
    assert slope["layers"][1] == {"material": "soil 2", "top": [[0, -18], [92, -18]]}
    assert slope["zones"] == [
        {"material": "soil 2", "polygon": [[9.5, -6], [11.5, -12], [23, -12], [19, -6]]}
    ]


@pytest.mark.parametrize("case", ["acads-1c", "fredlund-krahn-wet"])
def test_an_xslope_workbook_gives_the_same_slope(case):
    path = CASES / f"{case}.json"
    book = workbook.write(Path("slope.xlsx"), workbook.cells_of(json.loads(path.read_text())))
    assert result("import", book, "-o", "study.json")["notes"] == []
    direct = result("fs", path, "--set", "analysis.surface.search=circular")
    assert result("fs", "study.json")["fs"] == pytest.approx(direct["fs"], rel=1e-3)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PROGRAM_64 + "2\n0 -2\n60 -10\n", "line 8: the values after the last item"),
        (PROGRAM_64.replace("10 10 5", "10 10 0"), "foundation has no elements"),
    ],
)
def test_a_data_file_that_holds_more_than_its_study_would_stops(text, cause):
    Path("p64.dat").write_text(text)
    assert cause in slipfield("import", "p64.dat", status=2).stderr


WHOLE = {
    "negative kh": [main(D13=-0.15)],
    "kv down": [main(D13=0.1, D14=0.2)],
    "kv up": [main(D13=0.1, D14=-0.2)],
    "full crack": [main(D11=3, D12=3)],
    "derived pond": [WET, line(30)],
    "pond on clay": [CLAY, line(30)],
    "pond on ru": [soil(O="ru", P=0.2), line(30)],
    "pond on a step": [WET, line(31), STEP],
    "no pond on clay": [CLAY, soil(F=35, G=0, O="piezo"), line(30), MANUAL],
    "unused line": [line(24)],
    "dry clay under the line": [WET, soil(12, F=30, G=0), LOWER, line(24)],
    "dry sand over the line": [soil(12, O="piezo"), LOWER, line(23)],
    "level phreatic line": [WET, line(24), {"piezo": {"B3": "phreatic"}}],
    "normal load on level ground": [load([[52, 35, 40], [60, 35, 90]])],
    "load typed leftward": [load([[60, 35, 90], [52, 35, 40]])],
    "vertical load on the face": [load([[40, 30, 150], [50, 35, 150], [55, 35, 0]], "vertical")],
    "gsat with no water": [soil(D=25)],
    "gsat wholly under water": [soil(D=25, O="piezo"), line(40)],
    "derived pond on dry sand": [line(30)],
    "pond from a seepage head": [SEEPAGE],
    "dry sand under the line": [WET, soil(12), LOWER, line(24)],
    "phreatic line": [WET, line(24), {"piezo": {"B3": "phreatic", "B6": 27}}],
    "gsat": [soil(D=22, O="piezo"), line(24)],
    "suction": [soil(Q=15, O="piezo"), line(24)],
    "c/p": [soil(E="cp", F=20, H=2, I=30)],
    "polygons": [polygons(TOP, [[0, 23], [90, 23], [90, 15], [0, 15]]), soil(12, F=2, G=15)],
    "a layer that pinches out": [
        {"profile": points([[0, 25], [30, 25], [70, 20], [90, 20]], 4, 9)},
        soil(12, F=2, G=15),
    ],
    "normal load on the face": [load([[35, 27.5, 50], [45, 32.5, 90]])],
    "normal load on a step": [STEP, load([[30, 25, 90], [30, 29, 40]])],
    "line loads": [{"lloads": points([[52, 35, 100, -120], [40, 30, 80, None]], 3, 3)}],
    "sheets": [
        bars({"K": 0, "L": 0}, {"K": 3, "L": 12}, {"K": 25, "L": 0, "O": 5, "I": "Passive"})
    ],
    "nails": [
        bars(
            {"H": "Axial", "K": 0, "L": 15, "J": 300, "Q": 1.5},
            {"H": "Axial", "I": "Passive", "J": 300, "K": 30, "L": 30, "O": 40, "P": 20},
        )
    ],
    "a sheet with an interface": [bars({"J": 900, "M": 2, "N": 10}), WET, line(24)],
    "piles with a force": [
        piles(G=90, J=2, K=150),
    ],
    "piles with a diameter": [piles(H="Passive", I=0.6, J=3, L=900)],
    "strength ratio": [soil(E="ratio", F=12, H=0.35, O="piezo"), line(24)],
    "power curve": [soil(E="pow", S=1.8, T=0.75, U=3, V=2, O="piezo"), line(24)],
    "Hoek-Brown": [soil(E="hb", W=3000, X=15, Y=6, Z=0.3)],
    "elastic rock": [soil(12, E="elastic"), {"profile": points([[0, 18], [90, 20]], 4, 9)}],
    "uneven bottom": [polygons([*GROUND, [90, 24], [50, 19], [0, 15]])],
    "cells with no bearing": [
        soil(H=3, J=5, K=12, P=0.4, Q=15, S=2, AG=1e-5, AN=1.5, AO=0.5),
        soil(12, E="hb", O="seep", F="to do"),
        main(D19="tri6", D20=2, D22=1, D23=2),
        MANUAL,
        SEEPAGE,
        limits(K8=50, K12=30, K16=10),
    ],
}


@pytest.mark.parametrize("changes", WHOLE.values(), ids=WHOLE)
def test_what_is_carried_over_gives_xslopes_answer_without_a_note(changes):
    assert assert_agrees(book(*changes))["notes"] == []


NOTED = {
    "second line": ("piezo!D5", [soil(O="piezo", J=5, K=12), line(33), line(26, column=4)]),
    "typed pond": ("dloads!B7", [WET, line(30), MANUAL, load(POND)]),
    "typed pond on clay with no line": ("dloads!B7", [CLAY, MANUAL, load(POND)]),
    "typed pond on dry sand": ("dloads!B7", [MANUAL, load(POND)]),
    "typed pond on a step": (
        "dloads!B7",
        [CLAY, MANUAL, STEP, load([[0, 25, 39.24], [30, 25, 39.24], [30, 29, 0]])],
    ),
    "gap in a list": ("profile!A14", [{"profile": {"A14": 95, "B14": 50}}]),
    "load after an empty one": (
        "dloads!F7",
        [{"dloads": points([[52, 35, 90], [60, 35, 90]], 6, 7)}],
    ),
    "tension cut-off": ("mat!L11", [soil(L=0)]),
}


@pytest.mark.parametrize(("cell", "changes"), NOTED.values(), ids=NOTED)
def test_what_xslope_may_read_otherwise_than_meant_is_noted(cell, changes):
    [note] = assert_agrees(book(*changes))["notes"]
    assert note.startswith(cell)


NO_EXIT_FACE = {"seep bc": dict.fromkeys(points([[34, 27], [50, 35]], 2, 5))}
FLOWS = {
    "a linear front": [],
    "van Genuchten, with suction and gsat": [soil(**PERVIOUS, AJ="vg", AM=1, AN=2, Q=15, D=23)],
    "Gardner, with tilted bedding": [soil(**PERVIOUS, AJ="gard", AM=1, AN=3, AI=20)],
    "no exit face": [NO_EXIT_FACE],
    "confined": [NO_EXIT_FACE, soil(**PERVIOUS | {"AK": None, "AL": None})],
    "two exit faces": [
        {"seep bc": {"C6": 29, "B6": 38, "K3": "exit face"} | points([[42, 31], [50, 35]], 11, 5)}
    ],
    "a soil on its own line": [soil(12, **PERVIOUS | {"O": "piezo"}), LOWER, line(24)],
}


@pytest.mark.parametrize("changes", FLOWS.values(), ids=FLOWS)
def test_a_seepage_model_gives_xslopes_flow_and_fs(changes):
    path = book(*FLOW, *changes)
    assert "left_out" not in result("import", path, "-o", "study.json")["study"]
    fem = settings({"analysis.method": "fem", "analysis.element_size": 1})
    slipfield("field", "study.json", *fem, "-o", "mesh.h5")
    model = load_slope_data(str(path))
    flow = peer.solve_flow(model, Path("mesh.h5"))
    ours = result("fs", "study.json", *settings({"analysis.surface": {"circle": CIRCLE}}))
    assert ours["discharge"] == pytest.approx(flow["flowrate"], rel=0.03)
    _, (slices, _) = generate_slices(model, debug=False, circle=model["circles"][0])
    assert ours["fs"] == pytest.approx(solve.spencer(slices)[1]["FS"], rel=0.01)


def test_a_falling_reservoir_comes_with_its_times():
    series = {"C2": "pool", "J3": 10, "J5": 5, "J13": 1} | points([[0, 30], [4, 25]], 2, 3)
    reservoir = {"E3": "reservoir", "F3": "pool"} | points([[0, 25], [30, 25], [40, 30]], 5, 5)
    storage = soil(**PERVIOUS, AP=1e-3, AQ=0.2)
    path = book(*FLOW, storage, {"tseep": series, "seep bc": reservoir})
    seepage = result("import", path, "-o", "study.json")["study"]["slope"]["water"]["seepage"]
    assert seepage["levels"] == [{"x": [0, 40], "level": [[0, 30], [4, 25]]}]
    assert seepage["times"] == [0, 1, 4, 5, 10]
    assert result("fs", "study.json")["time"] == 4


@pytest.mark.parametrize("method", ["oms", "bishop", "janbu", "mprice"])
def test_the_method_is_xslopes(method):
    assert_agrees(book(main(D15=method)), method)


@pytest.mark.parametrize("version", [8, 13, 18, 19, 21, 22, 25])
def test_each_older_template_is_read_where_its_cells_were(version):
    layers = [
        change
        for index in range(1, 7)
        for change in (
            soil(11 + index, F=14 - 2 * index, G=28 - 3 * index, O="piezo"),
            {"profile": points([[0, 25 - index / 2], [90, 25 - index / 2]], 1 + 3 * index, 9)},
        )
    ]
    options = main(D11=2, D12=2, D13=0.1, D15="bishop", D25="manual")
    path = as_version(book(WET, line(30), load(POND), options, *layers), version)
    study = assert_agrees(path, "bishop" if version >= 19 else "spencer")["study"]
    assert len(study["slope"]["layers"]) == 7


LOST = {
    "upward load": ("dloads!B7", [load([[52, 35, -20], [60, 35, -20]])]),
    "pond both typed and derived": ("dloads!B7", [WET, line(30), load(POND)]),
    "pond that xslope lacks": ("piezo!A5", [WET, line(30), MANUAL]),
    "seepage with no head": ("mat!O11", [soil(O="seep")]),
    "gsat under the weight": ("mat!D11", [soil(D=18, O="piezo"), line(24)]),
    "flux": (
        "seep bc!L3",
        [*FLOW, {"seep bc": {"K3": "flux", "L3": 1} | points(GROUND[2:], 11, 5)}],
    ),
    "bond past the side": ("reinforce!C3", [bars({"E": 95, "K": 2, "L": 2})]),
    "piles in wet soil": ("piles!C3", [piles(I=0.8, J=2.4), WET, line(24)]),
    "K0 for elements": ("main!D17", [main(D17=0.5), NO_CIRCLE]),
    "partly filled crack": ("main!D12", [main(D11=3, D12=1)]),
    "crack under a pond": ("main!D12", [main(D11=3, D12=3), WET, line(38)]),
    "water with no crack": ("main!D12", [main(D12=1)]),
    "another method": ("main!D15", [main(D15="lowe")]),
    "ordinary method under water": ("main!D15", [main(D15="oms"), WET, line(24)]),
    "joints": ("joints!C3", [{"joints": points([[35, 27, 55, 30]], 3, 3)}]),
    "box of centres": ("circles!K12", [limits(K12=30, K13=40, K14=40, K15=60)]),
    "limit on depth": ("circles!K16", [limits(K16=26)]),
    "fixed point": ("non-circ!C4", slip("Free", "Fixed", "Horiz", "Free")),
    "point fixed by default": ("non-circ!C5", slip(None, "Free", None, None)),
    "void": ("polygon!B6", [polygons(TOP, [[0, 22], [90, 22], [90, 15], [0, 15]]), soil(12)]),
    "overlap": ("polygon!B6", [polygons(TOP, [[0, 24], [90, 24], [90, 15], [0, 15]]), soil(12)]),
    "crossing lines": ("profile!D9", [soil(12), {"profile": points([[0, 28], [90, 28]], 4, 9)}]),
    "second band of lines": (
        "profile!A21",
        [{"profile": points([["x", "y"], [0, 23], [90, 23]], 1, 20)}],
    ),
}


@pytest.mark.parametrize(("cell", "changes"), LOST.values(), ids=LOST)
def test_a_loss_stops_the_import_unless_it_is_accepted(cell, changes):
    path = book(*changes)
    assert f"{cell}: " in slipfield("import", path, "-o", "study.json", status=2).stderr
    assert not Path("study.json").exists()
    [loss] = result("import", path, "--accept-loss")["study"]["left_out"]
    assert loss.startswith(cell)


def test_every_result_warns_of_each_accepted_loss():
    path = book(soil(O="seep", AB=2), main(D11=3, D12=1, D15="bishop"))
    study = result("import", path, "--accept-loss", "-o", "study.json")["study"]
    assert study["materials"]["soil 11"]["cohesion"]["sd"] == 2
    assert len(study["left_out"]) == 2
    quick = settings({"analysis.surface": {"circle": CIRCLE}, "reliability.realisations": 10})
    commands = [
        ["fs", "study.json", *quick],
        ["check", "study.json", *quick],
        ["run", "study.json", "-o", "run.h5", *quick],
        ["summary", "run.h5"],
        ["replay", "run.h5", "--realisation", 0],
    ]
    shown = [slipfield(*command) for command in commands]
    slipfield("report", "run.h5", "-o", "report.html")
    for text in [*(done.stdout + done.stderr for done in shown), Path("report.html").read_text()]:
        assert "The import was not whole. mat!O11" in text
        assert "The import was not whole. main!D12" in text


def test_a_workbook_for_elements_keeps_its_tension_cut_off():
    assert (
        result("import", book(soil(L=2), NO_CIRCLE))["study"]["materials"]["soil 11"][
            "tension_cutoff"
        ]
        == 2
    )


def test_a_soil_with_no_strength_model_never_runs_on_its_cohesion():
    path = book(soil(E=None))
    assert "mat!E11" in slipfield("import", path, status=2).stderr
    slipfield("import", path, "--accept-loss", "-o", "study.json")
    assert "no strength" in slipfield("fs", "study.json", status=2).stderr


def test_the_search_keeps_to_xslopes_limits():
    path = book(soil(F=0, G=32), limits(K8=55, K9=70, K10=20, K11=36, K17=4))
    analysis = result("import", path, "-o", "study.json")["study"]["analysis"]
    assert analysis["minimum_depth"] == 4
    assert analysis["surface"] == {
        "search": "circular",
        "entry": [55, 70],
        "exit": [20, 36],
        "follow_base": False,
    }


def test_the_minimum_depth_keeps_the_search_off_a_skin_slide():
    path = book(soil(F=0, G=32), limits(K17=4), main(D15="bishop"))
    slipfield("import", path, "-o", "study.json")
    found = result("fs", "study.json")
    (x, y), radius = (found["surface"]["circle"][key] for key in ("centre", "radius"))
    circle = {"Xo": x, "Yo": y, "R": radius, "Depth": y - radius}
    assert found["slip_depth"] >= 4
    assert found["fs"] == pytest.approx(xslope_fs(path, "bishop", circle=circle), rel=0.01)


@pytest.mark.parametrize(("row", "cell"), [(2, "main!D5"), (12, "main!D13")])
def test_a_row_inserted_among_the_options_is_refused(row, cell):
    sheets = openpyxl.load_workbook(book(main(D13=0.15)), data_only=True)
    sheets["main"].insert_rows(row)
    sheets.save("moved.xlsx")
    assert cell in slipfield("import", "moved.xlsx", "--accept-loss", status=2).stderr


def test_a_surface_of_fixed_points_is_analysed_as_typed():
    path = book(*slip(*["Fixed"] * 4))
    slipfield("import", path, "-o", "study.json")
    theirs = xslope_fs(path, "spencer", non_circ=[{"X": x, "Y": y} for x, y in SLIP])
    assert result("fs", "study.json")["fs"] == pytest.approx(theirs, rel=0.01)


UNREADABLE = {
    "text in a list": ("profile!B11", {"profile": {"B11": "35 m"}}),
    "decimal comma": ("mat!F11", soil(F="10,5")),
    "text for kh": ("main!D13", main(D13="0.1g")),
    "unknown word": ("mat!O11", soil(O="table")),
    "no line": ("mat!O11", WET),
    "no such material": ("profile!E5", LOWER),
    "newer template": ("main!D5", main(D5=30)),
    "retyped heading": ("mat!A10", {"mat": {"O10": "pore"}}),
}


@pytest.mark.parametrize(("cell", "change"), UNREADABLE.values(), ids=UNREADABLE)
def test_a_cell_that_cannot_be_read_is_named_even_with_the_flag(cell, change):
    assert f"{cell}: " in slipfield("import", book(change), "--accept-loss", status=2).stderr


def test_a_workbook_with_no_version_is_read_by_its_labels():
    reference = xslope_fs(book(WET, line(30), MANUAL, load(POND)), "spencer")
    sheets = openpyxl.Workbook()
    rows = {
        "main": [["Unit weight of water", 9.81]],
        "mat": [["mat", "name", "g", "option", "c", "f", "u"], [1, "a", 20, "mc", 10, 25, "piezo"]],
        "profile": [[], ["Max Depth:", 15], ["x", "y"], *GROUND],
        "piezo": [["x", "y"], [0, 30], [90, 30]],
        "dloads": [[None, *row] for row in ["XYN", *POND]],
    }
    for name, table in rows.items():
        sheet = sheets.create_sheet(name)
        for row in table:
            sheet.append(row)
    sheets.save("early.xlsx")
    slipfield("import", "early.xlsx", "-o", "study.json")
    ours = result("fs", "study.json", *settings({"analysis.surface": {"circle": CIRCLE}}))
    assert ours["fs"] == pytest.approx(reference, rel=0.01)

    for row in [[], ["Profile Line #6"], ["x", "y"], [0, 23], [90, 23]]:
        sheets["profile"].append(row)
    sheets["mat"].append([2, "b", 20, "mc", 2, 15, "piezo"])
    sheets.save("early.xlsx")
    layers = result("import", "early.xlsx")["study"]["slope"]["layers"]
    assert layers[1:] == [{"material": "b", "top": [[0, 23], [90, 23]]}]

    sheets.create_sheet("anchors").append([1, 35, 27])
    sheets["main"].append(["Vertical shaking", 0.1])
    sheets["mat"]["H2"] = 0.3
    sheets.save("early.xlsx")
    refusal = slipfield("import", "early.xlsx", status=2).stderr
    assert all(cell in refusal for cell in ["anchors!B1", "main!B2", "mat!H2"])


def test_a_workbook_that_is_not_xslopes_or_lacks_a_sheet_is_refused():
    openpyxl.Workbook().save("other.xlsx")
    assert "no column of elevations" in slipfield("import", "other.xlsx", status=2).stderr
    sheets = openpyxl.load_workbook(book(), data_only=True)
    sheets["dloads"].title = "loads"
    sheets.save("other.xlsx")
    assert '"dloads"' in slipfield("import", "other.xlsx", status=2).stderr
