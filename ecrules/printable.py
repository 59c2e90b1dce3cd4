"""One `repr` for many classes. Those that attrs would compile for each are a twentieth of a small job."""

from attrs import fields


class Printable:
    __slots__ = ()

    def __repr__(self) -> str:
        shown = (each.name for each in fields(type(self)) if each.repr)  # type: ignore[arg-type]
        return f"{type(self).__name__}({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"
