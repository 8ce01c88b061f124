from enum import IntEnum

class Operation(IntEnum):
    VARIABLE = 0
    CONSTANT = 1
    ADD = 2
    SUBTRACT = 3
    MULTIPLY = 4
    DIVIDE = 5
    POWER = 6
    MINIMUM = 7
    MAXIMUM = 8
    NEGATIVE = 9
    ABSOLUTE = 10
    SQUARE = 11
    SQRT = 12
    CBRT = 13
    EXP = 14
    EXPM1 = 15
    LOG = 16
    LOG1P = 17
    SIN = 18
    COS = 19
    TAN = 20
    ARCSIN = 21
    ARCCOS = 22
    ARCTAN = 23
    SINH = 24
    COSH = 25
    TANH = 26
    ARCSINH = 27
    ARCCOSH = 28
    ARCTANH = 29
