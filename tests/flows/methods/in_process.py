"""A refresh's readers, SQL, fits and checks, without the minute that dbt, Prefect and workers take."""

import re
from types import SimpleNamespace

from flows.catalogue import METHODS
from flows.methods import checks, fitting_of
from flows.methods.base import Run

_MODEL = re.compile(r"\b(?:intermediate|staging|seeds)\.(\w+)")


def inputs_of(models, method):
    """The result of each of a method's queries, from `without_dbt.Models`."""

    def answer(query):
        for name in _MODEL.findall(query):
            models.build(name)
        return models.connection.execute(_MODEL.sub(r"intermediate.\1", query)).df()

    return {
        name: answer(sql) for name, sql in {**checks.QUERIES, **fitting_of(METHODS[method]).queries}.items()
    }


def fitted(models, method, settings):
    """Each region's checked fit. An error in a job is raised, where a refresh would record it."""

    def submit(label, function, *arguments):
        result = function(*arguments)
        return SimpleNamespace(result=lambda: result)

    inputs = inputs_of(models, method)
    fits = fitting_of(METHODS[method]).estimate(Run(settings, inputs, submit))
    return {fit.region: fit for fit in checks.checked(METHODS[method], fits, inputs)}
