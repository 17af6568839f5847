"""Every row and column of a table is read rightly, or refused with its place."""

import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from conftest import result, save, settings, slipfield
from openpyxl.styles import PatternFill

ROWS = [(10, 14.5 - k / 2, round(30 + (k * 7.3) % 19, 1)) for k in range(12)]
MEAN = sum(row[2] for row in ROWS) / len(ROWS)
FIT = ["--column", "cohesion", "--no-picture"]


def table(header, row="{},{},{}", changes=None):
    lines = [header, *(row.format(*values, k=k) for k, values in enumerate(ROWS))]
    for number, line in (changes or {}).items():
        lines[number - 1] = line
    return "\n".join(lines) + "\n"


def book(**sheets):
    made = openpyxl.Workbook()
    made.remove(made.active)
    for name, rows in sheets.items():
        sheet = made.create_sheet(name)
        for row in [("x", "y", "cohesion"), *rows]:
            sheet.append(row)
    return made


def assert_reads(path, *options):
    found = result("fit", path, *FIT, *options)
    assert (found["count"], found["skipped"]) == (len(ROWS), 0)
    assert found["mean"] == pytest.approx(MEAN)


@pytest.mark.parametrize(
    "text",
    [
        table("x (m)  y (m)  cohesion (kPa)  friction (deg)  ocr", "{}  {}  {}  30  1"),
        table("x [m]  y [m a.s.l.]  cohesion [kPa]", "{}  {}  {}"),
        table("cohesion (kPa)  y (m)", "{2}  {1}"),
        table("# x y cohesion", "{} {} {}"),
        table('"x" "soil type" "cohesion"', '{0} "soft clay" {2}'),
        table("x y cohesion remark", "{} {} {} soft grey clay"),
        table("x,y,cohesion,remark", changes={3: '10,14.0,37.3,"soft,\ngrey"'}),
        table("x,y,cohesion,test", "{},{},{},cohesion"),
        table("x,y,cohesion\nm,m,kPa", changes={3: "X,Y,Cohesion\nm,m,kPa\n10,14,37.3"}),
        table(",x,y,cohesion", "{k},{},{},{}") + "Measured by vane\n",
    ],
)
def test_these_read_as_the_plain_table(text):
    Path("table.txt").write_text(text)
    assert_reads("table.txt")


@pytest.mark.parametrize(
    ("text", "row", "cause"),
    [
        (table('"x"\t"y"\t"cohesion"', '"{k}"\t{}\t{}\t{}'), 2, "row's name"),
        (table("x y cohesion friction", "{} {} {} 30", {4: "10 13   30"}), 4, "3 cells"),
        (table("x,y,cohesion,friction", "{},{},{},30", {5: "10,45.7,30"}), 5, "3 cells"),
        (table("x,y,cohesion,remark", "{},{},{},ok", {6: "10,14,5,45,ok"}), 6, "5 cells"),
        (table("x;y;cohesion", "{};{};{}", {6: "10;;14;45"}), 6, "4 cells"),
        (table("x,y,cohesion,remark", "{},{},{},ok", {7: '10,9,42,"soft'}), 7, "quote"),
        (table("x,y,cohesion,remark", "{},{},{},ok", {3: '1,9,4,"a', 6: '1,8,4,b"'}), 3, "quote"),
        (table("x,y,cohesion", changes={8: "x,cohesion,y"}), 8, "second header"),
        (table("x,y,cohesion (kPa)", changes={8: "x,y,cohesion (MPa)"}), 8, "second header"),
        (table("10,15,44\nx,y,cohesion"), 1, "above the header"),
        (table("cohesion", "{2}", {2: "<5"}), 2, "not a number"),
        (table("x,y,cohesion", changes={13: ",,>200"}), 13, "not a number"),
    ],
)
def test_these_are_refused_with_their_row(text, row, cause):
    Path("table.txt").write_text(text)
    said = slipfield("fit", "table.txt", *FIT, status=2).stderr
    assert f"row {row}:" in said
    assert cause in said


def test_a_second_sheet_that_could_hold_the_data_must_be_chosen(clay):
    book(first=[(30, y, c + 5) for _, y, c in ROWS], second=ROWS, empty=[]).save("table.xlsx")
    assert '"first", "second";' in slipfield("fit", "table.xlsx", *FIT, status=2).stderr
    assert_reads("table.xlsx", "--sheet", "Second")
    observed = settings({"field.theta": 8, "materials.clay.observations": "table.xlsx"})
    assert '"first", "second"' in slipfield("fs", save(clay), *observed, status=2).stderr


def test_a_formula_that_was_never_calculated_is_named():
    book(only=[(x, y, f"={c}*1") for x, y, c in ROWS]).save("table.xlsx")
    said = slipfield("fit", "table.xlsx", *FIT, status=2).stderr
    assert "row 2" in said
    assert "no saved value" in said


def test_far_formatting_and_a_stray_cell_change_nothing():
    made = book(data=ROWS)
    made.create_sheet("notes")["Z1048576"].fill = PatternFill("solid", fgColor="FFFF00")
    made["data"]["XFD1048576"] = 1
    made.save("table.xlsx")
    with zipfile.ZipFile("table.xlsx") as whole, zipfile.ZipFile("bare.xlsx", "w") as bare:
        for name in whole.namelist():
            bare.writestr(name, re.sub(rb"<dimension [^>]*>", b"", whole.read(name)))
    assert_reads("table.xlsx")
    assert_reads("bare.xlsx")
