"""Run the examples of the manual, and keep the pictures that it shows.

python examples/manual_pictures.py
"""

import doctest
import os
import re
import shutil
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

with tempfile.TemporaryDirectory() as scratch:
    shutil.copytree(ROOT / "examples", Path(scratch, "examples"))
    os.chdir(scratch)
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        text = page.read_text("utf-8")
        shown = re.findall(r"images/([\w-]+\.png)\)", text)
        drawn = [name for name in shown if f'savefig("{name}"' in text]
        if drawn:
            code = "\n".join(re.findall(r"^```pycon\n(.*?)^```", text, re.M | re.S))
            exec(doctest.script_from_examples(code), {})
        for name in drawn:
            shutil.copy(name, ROOT / "docs/images")
    os.chdir(ROOT)
