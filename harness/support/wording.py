"""How counts and lists are written in a sentence."""


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def graph_size(vertices: int, edges: int, between: str = ", ") -> str:
    return counted(vertices, "vertex", "vertices") + between + counted(edges, "edge")


def listed(texts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))
