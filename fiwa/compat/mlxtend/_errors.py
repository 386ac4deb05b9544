"""Errors that are fiwa's, and also of the class that code written for mlxtend catches."""

from fiwa_runtime.errors import FiwaError


class MissingKeyError(FiwaError, KeyError):
    """An itemset, an item or a measure is not there."""

    __str__ = ValueError.__str__  # KeyError would print the message's repr


class ArgumentError(FiwaError, TypeError):
    """An argument is missing, or of the wrong type."""


class MissingAttributeError(FiwaError, AttributeError):
    """An argument is not a frame, or an encoder has not been fitted."""
