"""The syntax of Liberty files."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from .tools import FlowError

STRING = r'"[^"]*"'
COMMENT = re.compile(rf"({STRING})|/\*.*?\*/|//[^\n]*", re.DOTALL)
STATEMENT = re.compile(
    rf"""[\s;]*(?:
        (?P<close>\}})
      | (?P<key>[\w.]+) \s* (?:
            : \s* (?P<value>{STRING}|[^;\n}}]*)
          | \( (?P<arguments>(?:{STRING}|[^")])*) \) \s* (?P<open>\{{)?
        )
    )""",
    re.VERBOSE,
)


@dataclass
class Group:
    """`kind (name) { ... }`. Values keep their quotes, so that they print as they were read."""

    kind: str
    arguments: str
    simple: dict[str, str] = field(default_factory=dict)
    complex: list[tuple[str, str]] = field(default_factory=list)
    groups: list["Group"] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.arguments.strip('" ')

    def get(self, key: str) -> str:
        return self.simple.get(key, "").strip('" ')

    def each(self, kind: str) -> list["Group"]:
        return [group for group in self.groups if group.kind == kind]

    def descendants(self) -> Iterator["Group"]:
        for group in self.groups:
            yield group
            yield from group.descendants()

    def lines(self) -> Iterator[str]:
        yield f"{self.kind} ({self.arguments}) {{"
        simple = [f"{key} : {value};" for key, value in self.simple.items()]
        # This one names a group, and OpenSTA ignores it unless that has come first.
        late = [it for it in simple if it.startswith("default_operating_conditions")]
        yield from (it for it in simple if it not in late)
        yield from (f"{key} ({arguments});" for key, arguments in self.complex)
        for group in self.groups:
            yield from group.lines()
        yield from [*late, "}"]


def parse(text: str, name: str) -> Group:
    """The `library` group of the file that is called `name`."""
    text = re.sub(r"\\[ \t\r]*\n", "", COMMENT.sub(lambda it: it[1] or "", text))
    stack = [Group("file", "")]
    at = 0
    while found := STATEMENT.match(text, at):
        at = found.end()
        if found["close"]:
            if len(stack) == 1:
                break
            stack.pop()
        elif found["open"]:
            group = Group(found["key"], found["arguments"].strip())
            stack[-1].groups.append(group)
            stack.append(group)
        elif found["arguments"] is None:
            stack[-1].simple[found["key"]] = found["value"].strip()
        else:
            stack[-1].complex.append((found["key"], found["arguments"].strip()))
    rest = text[at:].strip("; \t\r\n")
    libraries = stack[0].each("library")
    if rest or len(stack) > 1 or len(libraries) != 1:
        where = f"cannot read it from {rest[:40]!r} on" if rest else "it is cut short"
        raise FlowError(f"{name} is not one whole Liberty library: {where}")
    return libraries[0]
