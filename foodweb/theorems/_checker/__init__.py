"""The trusted part: nothing else can call a statement true or false.

Read it in this order.

1. `algebra/`: conditions on signs, and the two ways in which an inequality is proved.
2. `logic/`: a system with its facts, and how a theorem is applied to it.
3. `textbook/`: the theorems, in any order.
4. `statement.py`: from what a user wrote to the verdict on it.

It imports only the standard library, sympy and z3. The search hands it guesses, and never facts.
"""
