# SPDX-License-Identifier: GPL-3.0-or-later
"""help() explains every public name, in Python's terms and with examples that run."""

import dataclasses
import doctest
import inspect
import pydoc
import re

import pytest
from gnuradio import mbbp
from gnuradio.mbbp import pocsag
from gnuradio.mbbp.decoding.algorithms import ALGORITHMS

PUBLIC = {
    name: getattr(module, name)
    for module in (mbbp, pocsag)
    for name in module.__all__
    if callable(getattr(module, name))
}

#: What GNU Radio calls, and documents.
SCHEDULERS_OWN = {"forecast", "general_work"}


def members(thing):
    """A class's methods and properties, less those that it has from GNU Radio."""
    ours = [each for each in getattr(thing, "__mro__", []) if "mbbp" in each.__module__]
    names = {name for each in ours for name in vars(each) if not name.startswith("_")}
    fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else []
    names -= SCHEDULERS_OWN | {field.name for field in fields}
    return {name: getattr(thing, name) for name in names}


def parameters(function):
    return [name for name in inspect.signature(function).parameters if name != "self"]


@pytest.mark.parametrize("name", PUBLIC)
def test_every_name_has_help_without_cpp(name):
    thing = PUBLIC[name]
    for label, each in {name: thing, **members(thing)}.items():
        assert len((each.__doc__ or "").strip()) > 5, label
    constructor = {"__init__": thing.__init__} if inspect.isclass(thing) else {}
    for label, each in {name: thing, **constructor, **members(thing)}.items():
        text = each.__doc__ or ""
        assert not re.search(r"::|\barg0\b|self: |\) -> |mbbp\._", text), label


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isclass(PUBLIC[name])])
def test_a_class_explains_each_argument_or_field(name):
    thing = PUBLIC[name]
    explained = re.findall(r"^ +([a-z][\w, ]*): ", thing.__doc__, re.MULTILINE)
    wanted = [] if thing is mbbp.Code else parameters(thing.__init__)  # its one is in the summary
    assert sorted(", ".join(explained).replace(",", "").split()) == sorted(wanted)


def test_the_signatures_of_compiled_functions_are_those_that_they_take():
    """They are written by hand. pybind11 gives the true one in its error for a wrong call."""
    calls = []
    for thing in PUBLIC.values():
        # A constructor is called through its class.
        calls.append((thing.__init__ if inspect.isclass(thing) else thing, thing))
        calls += [(member, member) for member in members(thing).values()]
    calls = [(getattr(function, "__func__", function), called) for function, called in calls]
    compiled = [(function, called) for function, called in calls if inspect.isbuiltin(function)]
    assert len(compiled) > 20
    for function, called in compiled:
        with pytest.raises(TypeError) as error:
            called(*range(9))
        listed = re.search(r"1\. [\w.]*\((.*?)\)( ->.*)?\n", str(error.value))[1]
        true = re.sub(r": [^,=]*[^,= ]", "", listed).replace(" = ", "=")
        written = str(inspect.signature(function))[1:-1]
        assert re.sub("^self(, )?", "", written) == re.sub("^self(, )?", "", true), function


def test_the_help_lists_every_algorithm():
    listed = pydoc.getdoc(mbbp.Decoder).partition("\nAlgorithms:\n")[2]
    assert [line.split()[0] for line in listed.splitlines()] == list(ALGORITHMS)


@pytest.mark.parametrize("name", ["Code", "Decoder", "demap", "simulate"])
def test_the_examples_in_the_help_run(name):
    assert ">>> " in pydoc.render_doc(PUBLIC[name])
    examples = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {}, name, None, None)
    assert doctest.DocTestRunner().run(examples).failed == 0
