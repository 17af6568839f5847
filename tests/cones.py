"""One small cone test, in each format that `soundings` reads."""

from pathlib import Path

import numpy as np

DEPTH = np.round(np.arange(0.02, 4.01, 0.02), 2)
QC = np.round(0.5 + 0.04 * DEPTH + 0.1 * np.sin(5 * DEPTH), 3)
FRICTION = np.round(0.04 * QC, 4)
U2 = np.round(0.03 * DEPTH, 4)
ROWS = np.column_stack([DEPTH, QC, FRICTION, U2]).tolist()
EAST, NORTH, GROUND, AREA_RATIO = 1030, 2040, 3.5, 0.75


def write(name, text, **options):
    Path(name).write_text(text, **options)
    return name


def gef(rows=ROWS, header="", name="C1", east=EAST, separator=None):
    marks = f"#COLUMNSEPARATOR= {separator}\n#RECORDSEPARATOR= !\n" if separator else ""
    end = f"{separator}!" if separator else ""
    body = "".join((separator or " ").join(map(str, row)) + end + "\n" for row in rows)
    return f"""#GEFID= 1, 1, 0
#TESTID= {name}
#COLUMN= 4
#COLUMNINFO= 1, m, sondeerlengte, 1
#COLUMNINFO= 2, MPa, conusweerstand, 2
#COLUMNINFO= 3, MPa, wrijving, plaatselijk, 3
#COLUMNINFO= 4, MPa, waterspanning, 6
#COLUMNVOID= 2, 9.9990e+003
#XYID= 31000, {east}, {NORTH}
#ZID= 31000, {GROUND}
#MEASUREMENTVAR= 3, {AREA_RATIO}, -, netto oppervlaktequotiënt
#LASTSCAN= {len(rows)}
{marks}{header}#EOH=
{body}"""


def bro(rows=ROWS):
    def record(depth, qc, friction, u2):
        fields = {0: depth, 1: depth, 3: qc, 18: friction, 22: u2}
        return ",".join(str(fields.get(place, -999999)) for place in range(25))

    return f"""<?xml version="1.0" encoding="UTF-8"?>
<dispatchDataResponse xmlns="urn:a" xmlns:c="urn:c" xmlns:gml="urn:g"><CPT_O>
<c:broId>C1</c:broId>
<deliveredLocation><c:location srsName="urn:ogc:def:crs:EPSG::28992">
<gml:pos>{EAST} {NORTH}</gml:pos></c:location></deliveredLocation>
<deliveredVerticalPosition><c:offset uom="m">{GROUND}</c:offset></deliveredVerticalPosition>
<conePenetrometerSurvey><c:coneSurfaceQuotient>{AREA_RATIO}</c:coneSurfaceQuotient>
<c:dissipationTest><c:values>1,2,3,4,5;</c:values></c:dissipationTest>
<c:conePenetrationTest><c:cptResult>
<c:values>{";".join(record(*row) for row in reversed(rows))};</c:values>
</c:cptResult></c:conePenetrationTest></conePenetrometerSurvey></CPT_O></dispatchDataResponse>
"""


def quoted(rows):
    return "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in rows) + "\n"


def ags4_group(name, units, rows):
    head = [["GROUP", name], ["HEADING", *units], ["UNIT", *units.values()]]
    return quoted([*head, ["TYPE", *"X" * len(units)], *(["DATA", *row] for row in rows)])


LOCA = ags4_group(
    "LOCA",
    {"LOCA_ID": "", "LOCA_NATE": "m", "LOCA_NATN": "m", "LOCA_GL": "m"},
    [["C1", EAST, NORTH, GROUND]],
)


def ags4(rows=ROWS):
    units = {"SCPT_DPTH": "m", "SCPT_RES": "MN/m2", "SCPT_FRES": "kN/m2", "SCPT_PWP2": "MPa"}
    readings = [["C1", depth, qc, round(1000 * fs, 1), u2] for depth, qc, fs, u2 in rows]
    general = ags4_group("SCPG", {"LOCA_ID": "", "SCPG_CAR": ""}, [["C1", AREA_RATIO]])
    return LOCA + general + ags4_group("SCPT", {"LOCA_ID": ""} | units, readings)


def ags3(rows=ROWS):
    hole = [["**HOLE"], ["*HOLE_ID", "*HOLE_NATE", "*HOLE_NATN", "*HOLE_GL"]]
    hole += [["<UNITS>", "m", "m", "m"], ["C1", EAST, NORTH, GROUND]]
    cone = [["**STCN"], ["*HOLE_ID", "*STCN_DPTH", "*STCN_RES", "*STCN_FRES", "*STCN_PWP2"]]
    cone += [["<UNITS>", "m", "MN/m2", "kN/m2", "kN/m2"]]
    cone += [["C1", d, qc, round(1000 * fs, 1), round(1000 * u2, 1)] for d, qc, fs, u2 in rows]
    return quoted(hole) + quoted(cone)


def table(rows=ROWS):
    head = "Project:,Dike\n\nname,easting,northing,ground,Depth (m),qc (kPa),fs (MPa),u2 (MPa)\n"
    place = f"C1,{EAST},{NORTH},{GROUND}"
    return head + "".join(f"{place},{d},{1000 * qc:.0f},{fs},{u2}\n" for d, qc, fs, u2 in rows)


FORMATS = {"a.gef": gef, "a.xml": bro, "a.ags": ags4, "old.ags": ags3, "a.csv": table}
