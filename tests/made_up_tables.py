"""Made-up tables as text and as archives, for the tests of the readers."""

import datetime as dt
import io
import zipfile

D = "2025-01-01"
UTC = dt.UTC
FIRST, SECOND = b"time,v\n0,1\n", b"".join(b"%d,2\n" % t for t in range(1, 300))
STAGES = {"states": ["W", "N1", "N2"]}


def lines(text):
    return text.replace(" / ", "\n").replace("@", f"{D} ") + "\n"


def zipped(files, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def damaged(content, at):
    return content[:at] + bytes(8) + content[at + 8 :]
