"""Write the example workbooks anew, after a change to their data or to the templates."""

from pathlib import Path

from questionnaires.examples import paper

for name, data in paper.workbooks().items():
    (Path(__file__).parent / name).write_bytes(data)
