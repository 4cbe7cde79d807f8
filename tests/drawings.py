from xml.etree import ElementTree

from service.reports.figures.single_line import draw


def assert_drawn(ranking):
    """Every component appears once, and no two symbols lie on each other."""
    for schematic in ranking.schematics:
        root = ElementTree.fromstring(draw(schematic, ranking.breakers))
        labels = [text for text in root.iterfind("{*}text") if not text.text.startswith("#")]
        assert len(labels) == len(schematic.parts)
        assert len({(text.get("x"), text.get("y")) for text in labels}) == len(labels)
