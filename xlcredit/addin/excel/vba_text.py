"""Names and text as VBA source, within the compiler's limits."""

from itertools import groupby

# The reserved identifiers of the VBA language specification, and words that open a statement.
_RESERVED = frozenset(
    """
    abs addressof and any array as attribute boolean byref byte byval call case cbool cbyte ccur
    cdate cdbl cdec cdecl cint circle clng clnglng clngptr close const csng cstr currency cvar cverr
    date debug decimal declare defbool defbyte defcur defdate defdbl defdec defint deflng deflnglng
    deflngptr defobj defsng defstr defvar dim do doevents double each else elseif empty end endif
    enum eqv erase error event exit false fix for friend function get global gosub goto if imp
    implements in input inputb int integer is lbound len lenb let like line lineinput local lock
    long longlong longptr loop lset me mod name new next not nothing null on open option optional or
    paramarray preserve print private property pset public put raiseevent redim rem resume return
    rset scale seek select set sgn shared single spc static step stop string sub tab then to true
    type typeof ubound unlock until variant wend while width with withevents write xor
    """.split()  # noqa: SIM905
)
# A line holds 1,023 characters, and a statement 25 lines.
_LINE = 900
_PIECE = 200


def identifier(name: str) -> str:
    return f"{name}_" if name.lower() in _RESERVED else name


def literal(text: str) -> str:
    """An expression for `text` in ASCII alone, since VBA source is read in the PC's code page."""
    pieces = []
    for is_plain, characters in groupby(text, lambda character: " " <= character <= "~"):
        run = "".join(characters)
        if is_plain:
            parts = (run[start : start + _PIECE] for start in range(0, len(run), _PIECE))
            pieces += ['"' + part.replace('"', '""') + '"' for part in parts]
        else:
            pieces += [f"ChrW({unit})" for unit in memoryview(run.encode("utf-16-le")).cast("H")]
    return joined(pieces, " & ") or '""'


def joined(pieces: list[str], separator: str) -> str:
    """The pieces, continued on new lines wherever one would be too long."""
    lines = pieces[:1]
    for piece in pieces[1:]:
        if len(lines[-1]) + len(piece) > _LINE:
            lines[-1] += f"{separator}_"
            lines.append(f"        {piece}")
        else:
            lines[-1] += separator + piece
    return "\n".join(lines)
