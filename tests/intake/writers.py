"""Writes a table in each format, with other people's libraries."""

import datetime

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import xlwt


def write_xlsx(path, sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def write_xls(path, sheets):
    book, as_date = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                style = [as_date] if isinstance(cell, datetime.date) else []
                sheet.write(down, across, cell, *style)
    book.save(path)


def write_ods(path, sheets):
    with pd.ExcelWriter(path, engine="odf") as book:
        for name, rows in sheets.items():
            frame = pd.DataFrame([dict(enumerate(row)) for row in rows], dtype=object)
            frame.to_excel(book, sheet_name=name, header=False, index=False)


WORKBOOKS = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods}
STATISTICAL = {
    "sav": pyreadstat.write_sav,
    "dta": pyreadstat.write_dta,
    "xpt": pyreadstat.write_xport,
}
TYPED = ["parquet", *WORKBOOKS, *STATISTICAL]


def write_typed(folder, form, names, rows, **options):
    """Cells keep their types: text, numbers and dates."""
    path = folder / f"extract.{form}"
    if form in WORKBOOKS:
        WORKBOOKS[form](path, {"Sheet1": [names, *rows]})
    elif form == "parquet":
        pq.write_table(pa.table(list(map(list, zip(*rows, strict=True))), names=names), path)
    else:
        STATISTICAL[form](pd.DataFrame(rows, columns=names), path, **options)
    return path
