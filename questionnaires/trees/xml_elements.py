"""XML as elements that know their line. Entities are refused, never expanded."""

from dataclasses import dataclass, field
from xml.parsers import expat

from questionnaires import InputFile
from questionnaires.problems import InputError, Place

_DEEPEST, _MOST = 100, 1_000_000
_ANNOTATIONS = ("label", "attributes")


@dataclass(slots=True)
class Element:
    """`children` leaves out labels and attributes, which carry no logic."""

    tag: str
    attributes: dict[str, str]
    place: Place
    children: list["Element"] = field(default_factory=list)
    label: str = ""

    def refuse(self, message: str) -> InputError:
        return InputError.at(self.place, message)

    def unsupported(self) -> InputError:
        return self.refuse(
            f"<{self.tag[:60]}> is not supported here. Remove it, or write it with the "
            "constructs in docs/fault-trees.md."
        )

    def get(self, name: str) -> str:
        if not (value := self.attributes.get(name, "").strip()) or len(value) > 200:
            raise self.refuse(
                f"<{self.tag}> needs an attribute {name} of up to 200 characters. Correct it."
            )
        return value


def parse(file: InputFile) -> Element:
    parser = expat.ParserCreate()
    stack = [Element("", {}, Place(file.name))]
    count = 0

    def here() -> Place:
        return Place(file.name, None, f"line {parser.CurrentLineNumber}")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        if (count := count + 1) > _MOST or len(stack) > _DEEPEST:
            size = f"has over {_MOST:,} elements, or nests them over {_DEEPEST} deep"
            raise InputError.at(here(), f"The file {size}. Split the model.")
        stack.append(element := Element(tag, attributes, here()))
        if tag not in _ANNOTATIONS:
            stack[-2].children.append(element)

    def text(data: str) -> None:
        if stack[-1].tag == "label":
            stack[-2].label = (stack[-2].label + data)[:1000]

    def entity(*declaration: object) -> None:
        fault = "The file declares or uses an XML entity, which is never expanded."
        raise InputError.at(here(), f"{fault} Write out its text.")

    parser.StartElementHandler, parser.CharacterDataHandler = start, text
    parser.EndElementHandler = lambda tag: stack.pop()
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    try:
        parser.Parse(file.data, True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        message = f"This is not well-formed XML ({error}). Mend it there, and save it as UTF-8."
        raise InputError.at(here(), message) from None
    if not stack[0].children or (root := stack[0].children[0]).tag != "opsa-mef":
        raise stack[0].refuse("This is not an Open-PSA model: it must start with <opsa-mef>.")
    return root
