from enum import IntFlag

class Regularity(IntFlag):
    UNDEFINED = 0
    PARTIAL = 1
    CONTINUOUS = 2
    LIPSCHITZ = 3
    SMOOTH = 4

__pyx_capi__: dict[str, object]
