"""Samples in a Parquet file, such as a session's own `ppg.parquet`."""

from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa

from ..layout import INFO_FILE
from .arrow import as_floats, is_clock_type, is_number_type
from .cells import parse_number
from .contents import HEAD_SAMPLES, Column, Contents, Loaded
from .damage import damage_explained
from .names import names_rate
from .text import starts_with


def recognise(path: Path, opening: str) -> bool:
    return starts_with(path, b"PAR1")


def read(path: Path) -> Contents:
    import pyarrow.parquet as pq

    with damage_explained(path, "Parquet"), path.open("rb") as file:
        parquet = pq.ParquetFile(file)
        schema, size = parquet.schema_arrow, parquet.metadata.num_rows
        fields = [f for f in schema if is_number_type(f.type) or is_clock_type(f.type)]
        names = [field.name for field in fields]
        batch = next(parquet.iter_batches(HEAD_SAMPLES, columns=names), None)
        head = pa.Table.from_batches([batch]) if batch else schema.empty_table()
        columns = tuple(
            Column(field.name, as_floats(head[field.name]), size, is_clock_type(field.type))
            for field in fields
        )

    def load(wanted: Sequence[int]) -> Loaded:
        with damage_explained(path, "Parquet"), path.open("rb") as file:
            parquet = pq.ParquetFile(file)
            return Loaded({i: as_floats(parquet.read([names[i]]).column(0)) for i in wanted})

    rates = (
        parse_number(value.decode(errors="replace"))
        for key, value in (schema.metadata or {}).items()
        if names_rate(key.decode(errors="replace"))
    )
    is_ours = "time_s" in names and path.with_name(INFO_FILE).is_file()
    return Contents(columns, load, next(rates, None), is_ours=is_ours)
