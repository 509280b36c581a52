"""The times of pandas, Polars, Arrow and xarray, as NumPy or Python has them."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from rledtw._series.arrays import libraries
from rledtw._series.times.zones import Zone


def column(times: Any, name: str) -> tuple[Any, Zone | None]:
    """Times that NumPy converts without loss, and their zone. If they have one, in UTC."""
    _, package, shape = libraries.identify(times)
    if package is None or shape == "frame":
        return times, None
    if shape not in ("column", "array"):
        raise libraries.unknown(times, name, "a sequence of times")
    if package == "xarray":
        data = times.data
        return column(data, name) if libraries.identify(data).package else (data, None)
    if package == "polars":
        if type(times.dtype).__name__ in ("Int128", "UInt128"):
            return times.to_list(), None
        if type(times.dtype).__name__ == "Time":
            return times.cast(sys.modules["polars"].Duration("ns")).to_numpy(), None
        return times.to_numpy(), getattr(times.dtype, "time_zone", None)
    return _pandas(times, name) if package == "pandas" else _arrow(times, name)


def _pandas(times: Any, name: str) -> tuple[Any, Zone | None]:
    array = getattr(times, "array", times)
    kind = type(array).__name__
    if kind == "PeriodArray":  # a period's value holds from its start
        return column(array.to_timestamp(), name)
    if kind == "Categorical" and not array.isna().any():
        return column(array.categories.take(array.codes), name)
    if hasattr(array.dtype, "pyarrow_dtype"):
        return _arrow(array.__arrow_array__(), name)
    zone = getattr(array.dtype, "tz", None)
    return (times if zone is None else array.tz_convert(None)), zone


def _arrow(times: Any, name: str) -> tuple[Any, Zone | None]:
    if hasattr(times, "chunks"):
        times = times.combine_chunks()
    if hasattr(times, "dictionary_decode"):
        return _arrow(times.dictionary_decode(), name)
    if hasattr(times, "run_ends"):
        import pyarrow.compute

        return _arrow(pyarrow.compute.run_end_decode(times), name)
    if hasattr(times, "storage"):
        if times.type.extension_name != "pandas.period":
            raise TypeError(f"{name} must hold times, not {times.type.extension_name}")
        return column(times.to_pandas(), name)
    if str(times.type).startswith("time64"):
        times = times.cast("int64").cast(f"duration[{times.type.unit}]")
    return times.to_numpy(zero_copy_only=False), getattr(times.type, "tz", None)


def scalar(time: Any, name: str) -> tuple[Any, bool]:
    """One time as NumPy or Python has it, and whether it is in UTC for having a zone."""
    _, package, shape = libraries.identify(time)
    if shape == "period":
        return scalar(time.start_time, name)
    if shape == "time":
        return time.asm8, getattr(time, "tzinfo", None) is not None
    if shape == "scalar":
        values, zone = _arrow(sys.modules["pyarrow"].repeat(time, 1), name)
        return np.asarray(values)[0], zone is not None
    if (package == "xarray" or isinstance(time, np.ndarray)) and time.ndim == 0:
        return np.asanyarray(time)[()], False
    return time, False
