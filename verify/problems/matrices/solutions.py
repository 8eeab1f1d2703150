"""The certificate behind each enclosed Riccati solution, for an LMI that takes it as data."""

from weakref import WeakKeyDictionary

from verify.checker.certificate import Json
from verify.result import MatrixEnclosure

CERTIFICATES: WeakKeyDictionary[MatrixEnclosure, Json] = WeakKeyDictionary()
