"""The author's macros, expanded by substitution alone. No conditional and no code is run."""

from dataclasses import dataclass

from verify.checker.errors import BadInput
from verify.latex.syntax.tokens import Stream, Token, tokenize, written

_COMMANDS = ("\\newcommand", "\\renewcommand", "\\providecommand", "\\DeclareRobustCommand")
_ENVIRONMENTS = ("\\newenvironment", "\\renewenvironment")
_PROGRAMS = ("\\if", "\\csname", "\\expandafter", "\\@", "\\futurelet", "\\mathpalette")
# Tokens that expansions may add: for one formula, and for the whole paper.
_MOST_AT_ONCE, _MOST_IN_ALL = 100_000, 5_000_000


@dataclass(frozen=True)
class Macro:
    body: list[Token]
    arguments: int = 0
    default: list[Token] | None = None


class Macros:
    def __init__(self) -> None:
        self.known: dict[str, Macro] = {}
        self._spent, self._before = 0, 0
        # For each open group, the meanings that its definitions have replaced.
        self._replaced: list[dict[str, Macro]] = []

    def follow_groups(self, text: str) -> None:
        """A macro that is redefined in a group or an environment is itself again after it."""
        if text == "{" or text.startswith(("\\begin{", "\\begingroup")):
            self._replaced.append({})
        elif self._replaced and (text == "}" or text.startswith(("\\end{", "\\endgroup"))):
            self.known |= self._replaced.pop()

    def define(self, command: str, stream: Stream) -> bool:
        """Whether the command begins a definition, which is then taken from the stream."""
        if command in (*_COMMANDS, *_ENVIRONMENTS):
            stream.take("*")
            name = written(stream.argument()).strip()
            count = written(stream.option() or []).strip()
            default = stream.option()
            macro = Macro(
                stream.argument(), int(count) if count in list("123456789") else 0, default
            )
            if command in _ENVIRONMENTS:
                self._keep(f"\\begin{{{name}}}", macro)
                self._keep(f"\\end{{{name}}}", Macro(stream.argument()))
            elif command != "\\providecommand" or name not in self.known:
                self._keep(name, macro)
        elif command in ("\\def", "\\gdef"):
            name, pattern = written(stream.argument()), written(stream.until("{")).strip()
            body = stream.until("}")
            plain = pattern == "".join(f"#{n + 1}" for n in range(len(pattern) // 2))
            self._keep(name, Macro(body, len(pattern) // 2) if plain else None)
        elif command == "\\let":
            name = written(stream.argument())
            stream.take("=")
            other = stream.argument()
            # An alias keeps the old meaning of a command that is then redefined.
            frozen = [each._replace(cites=("built in",)) for each in other]
            self._keep(name, self.known.get(written(other), Macro(frozen)))
        elif command == "\\DeclareMathOperator":
            stream.take("*")
            name = written(stream.argument()).strip()
            self._keep(name, Macro(tokenize(f"\\operatorname{{{written(stream.argument())}}}")))
        elif command == "\\DeclarePairedDelimiter":
            name, left, right = (written(stream.argument()).strip() for _ in range(3))
            self._keep(name, Macro(tokenize(f"\\left{left} #2\\right{right}"), 2, []))
        else:
            return False
        return True

    def _keep(self, name: str, macro: Macro | None) -> None:
        """A macro that is a program stays an unknown command."""
        if macro is None or any(_is_program(each.text) for each in macro.body):
            macro = Macro([Token("\\unexpandable"), Token(name, cites=("built in",))])
        if self._replaced and name in self.known:
            self._replaced[-1].setdefault(name, self.known[name])
        self.known[name] = macro

    def has(self, token: Token) -> bool:
        return token.text in self.known and not token.cites

    def begin_formula(self) -> None:
        self._before = self._spent

    def expand(self, call: Token, stream: Stream, place: str) -> None:
        macro = self.known[call.text]
        arguments = []
        if macro.default is not None:
            stream.take("*")
            option = stream.option()
            arguments.append(_placed(macro.default, call) if option is None else option)
        arguments += [stream.argument() for _ in range(macro.arguments - len(arguments))]
        values = {f"#{number}": each for number, each in enumerate(arguments, 1)}
        for token in reversed(_placed(macro.body, call) or [Token(" ", call.at)]):
            expansion = values.get(token.text, [token])
            self._spent += len(expansion) + 1
            if self._spent - self._before > _MOST_AT_ONCE or self._spent > _MOST_IN_ALL:
                raise BadInput(
                    f"{place}: the macro {call.text} expands without end, or past the limit of "
                    f"{_MOST_AT_ONCE} tokens: check its definition"
                )
            stream.push(expansion)


def _is_program(command: str) -> bool:
    return command.startswith(_PROGRAMS) and command != "\\iff"


def _placed(tokens: list[Token], call: Token) -> list[Token]:
    return [each._replace(at=call.at) for each in tokens]
