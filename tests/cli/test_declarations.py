"""A command's flags, its function's keywords and its refusals agree, since one declaration gives them all."""

import inspect

import pytest

import streamcut
from streamcut.commands.command import imported
from streamcut.commands.table import COMMANDS

OF_THE_PRINTER = {"output", "table_format", "as_json", "quiet"}
each_command = pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)


def keywords_of(command):
    return set(inspect.signature(imported(command.function)).parameters)


@each_command
def test_each_flag_in_the_help_is_a_keyword_of_the_function(command):
    shown = {name for name in command.all_flags() if command.advertises(name)}
    assert shown - OF_THE_PRINTER <= keywords_of(command)


@each_command
def test_no_function_advertises_what_it_refuses(command):
    assert not keywords_of(command) & {*command.refuses, *command.omits}


@each_command
def test_a_declaration_names_only_what_exists(command):
    assert {*command.refuses, *command.omits, *command.other_files} <= set(command.all_flags())
    assert not command.printout or callable(imported(command.printout))


@pytest.mark.parametrize("name", [n for n in streamcut.__all__ if inspect.isfunction(getattr(streamcut, n))])
def test_a_public_function_explains_its_own_parameters(name):
    function = getattr(streamcut, name)
    own = inspect.signature(inspect.unwrap(function), follow_wrapped=False).parameters
    unexplained = [each for each in own if each != "options" and each not in function.__doc__]
    assert not unexplained
