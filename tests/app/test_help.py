"""Each command's help has an example that the command accepts, and explains every flag."""

import shlex

import pytest

from xlcredit.cli import build_parser
from xlcredit.commands._help import EXAMPLE

PARSER = build_parser()
COMMANDS = PARSER._subparsers._group_actions[0].choices


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_examples_that_parse(name):
    lines = COMMANDS[name].format_help().splitlines()
    examples = [line.removeprefix(EXAMPLE) for line in lines if line.startswith(EXAMPLE)]
    assert examples
    for example in examples:
        program, *words = shlex.split(example)
        assert (program, words[0]) == ("xlcredit", name)
        PARSER.parse_args(words)


@pytest.mark.parametrize("name", COMMANDS)
def test_help_explains_every_flag(name):
    assert [action.dest for action in COMMANDS[name]._actions if not action.help] == []
