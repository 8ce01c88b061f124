"""Why an integration ends early."""

UNDEFINED = "fun is not finite at the last point: it overflows, or leaves its domain."
SINGULAR = (
    "The step fell below the spacing of numbers: at the last point the solution blows "
    "up, or leaves the domain of fun."
)
STEP_TOO_SMALL = "The step allowed is less than the spacing of numbers near t."
ENDLESS = "t overflowed: t_span is infinite, and no terminal event occurred."
STIFF = (
    "The problem is stiff: stability, not accuracy, keeps the steps short. Use "
    "method='Radau', 'BDF' or 'LSODA'."
)
CHATTERING = (
    "The steps make no progress: along the solution, fun keeps switching between "
    "branches, is noisy, or has no derivatives. Smooth the switch, or stop at it with "
    "a terminal event."
)
SHRINKING = (
    "The steps keep shrinking, and would not reach the end of t_span: the solution "
    "blows up, or oscillates ever faster."
)
NOT_FINITE = (
    "The next step is not finite. Either the solution blows up, or step is too long to "
    "be stable, or fun has no derivatives here. Taylor without step adapts to the last "
    "two."
)
POLE = "The solution blows up within the next step."
UNSTABLE = (
    "The steps grow where the solution does not: the problem is stiff, or blows up, or "
    "step is too long for it. Shorten step, or use Taylor without step; for a stiff "
    "problem, use method='Radau', 'BDF' or 'LSODA'."
)


def no_series(reason: str | None) -> str:
    cause = f"On Gross numbers it met {reason}" if reason else "A term is not finite"
    return (
        "fun has no Taylor series along this stretch of the solution, and steps "
        f"without one are not accurate. {cause}. Keep every intermediate value finite "
        "and inside its domain (np.maximum(u, 0) ** 1.5, scipy.special.expit), or use "
        "method='DOP853'."
    )
