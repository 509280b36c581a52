"""Read JSON, lists in cells and NEM12 through pandas. Both samples are made up.

python examples/other_formats.py
"""

import io

import pandas as pd

import rledtw

JSON = """[{"id": "a", "time": "2026-03-02", "w": [1, 1, 4]},
           {"id": "b", "time": "2026-03-02", "w": [0, 2]}]"""
NEM12 = f"100,NEM12\n200,NMI1,E1,1,E1,N1,1,kWh,30\n300,20260302{',0.5' * 48},A\n900"

rows = pd.read_json(io.StringIO(JSON))  # pass lines=True for JSON Lines
rows["time"] = pd.to_datetime(rows.time)
# Each item of a list becomes a row, half an hour after the one before.
rows = rows.explode("w")
rows["time"] += pd.to_timedelta(30 * rows.groupby(level=0).cumcount().to_numpy(), "min")
print(repr(rledtw.split(rows, by="id")["a"]))

# A line of type 200 names a meter, and each of type 300 has a day of its half-hours.
raw = pd.read_csv(io.StringIO(NEM12), header=None, names=range(60), dtype=str)
raw["id"] = (raw[1] + " " + raw[4]).where(raw[0] == "200").ffill()
rows = raw[raw[0] == "300"].melt(["id", 1], range(2, 50), "slot", "kwh")
minutes = 30 * (rows.slot.astype(int) - 2)
rows["time"] = pd.to_datetime(rows[1]) + pd.to_timedelta(minutes, "min")
print(repr(rledtw.split(rows, by="id", time="time", columns="kwh")["NMI1 E1"]))
