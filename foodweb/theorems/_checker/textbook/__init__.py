"""The theorems. Each docstring states one, and the body checks its hypotheses in that order.

A theorem's first arguments say what it is about, such as an equilibrium. Those after the * are the
search's guesses. Whatever is checked holds for all values that meet the system's facts.

Sources are cited by author and year, as in the book's references.
"""
