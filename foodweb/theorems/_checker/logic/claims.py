"""What a theorem can establish. The comments say what each claim is about."""

from enum import Enum, auto


class Claim(Enum):
    """A conclusion. Those that a user can state come first, each with its denial."""

    POSITIVE = auto()
    NOT_POSITIVE = auto()
    BOUNDED = auto()
    NOT_BOUNDED = auto()
    BELOW_BOUND = auto()  # a function, and a bound for its lim sup
    NOT_BELOW_BOUND = auto()
    PERMANENT = auto()
    NOT_PERMANENT = auto()

    EXISTS = auto()  # the variables that are present
    NOT_EXISTS = auto()
    COUNT = auto()  # those, and the least and the greatest number of equilibria
    NOT_COUNT = auto()

    UNIQUE = auto()  # an equilibrium, as are all in this group
    NOT_UNIQUE = auto()
    STABLE = auto()
    NOT_STABLE = auto()
    UNSTABLE = auto()
    NOT_UNSTABLE = auto()
    SADDLE = auto()
    NOT_SADDLE = auto()
    HOPF = auto()
    NOT_HOPF = auto()
    FOLD = auto()
    NOT_FOLD = auto()
    TRANSCRITICAL = auto()
    NOT_TRANSCRITICAL = auto()
    GLOBALLY_STABLE = auto()
    NOT_GLOBALLY_STABLE = auto()

    # The rest are steps on the way.
    AT_LEAST = auto()  # there are at least so many equilibria with some variables present
    AT_MOST = auto()
    ESTIMATE = auto()  # an eventual bound, provided that all variables get one
    OUTRIGHT_ESTIMATE = auto()  # an eventual bound, whatever the other variables do
    DISSIPATIVE = auto()  # solutions are bounded, and their limit sets avoid the poles
    PERSISTS = auto()  # some more variables stay away from zero
    INVADES = auto()  # a species grows, on average, among some residents
    REPELLING = auto()  # all the variables stay away from zero
    INVADABLE = auto()  # permanent, by an argument that does not use convergence
    ACYCLIC = auto()  # a plane has no closed orbit or loop
    ATTRACTING = auto()  # globally stable, with no other compact invariant set of positive points

    @property
    def denial(self) -> "Claim":
        """The claim that refutes this one."""
        return Claim[f"NOT_{self.name}"]
