from typing import final

@final
class KeySequence: ...
