"""All reading and writing. `formats/` has the files of many series, and `write`.

A table becomes series in four stages.

1. `sources/` gives the columns of a file, a folder or a frame, a batch at a time.
2. `roles.py` gives each column its role, by which `rows.py` reads its cells.
3. `_series/events/changes.py` keeps the rows that change something, for all ids at once.
4. `_series/events/sampling.py` turns those into samples.

`passes.py` runs the first three and `series.py` the last, in the loop of `reading.py`.
"""
