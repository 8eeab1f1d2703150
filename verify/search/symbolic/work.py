"""Work is counted in steps, so that a verdict does not depend on the machine."""


class OutOfWork(Exception):
    def __init__(self) -> None:
        super().__init__("the search ran out of work")


class Work:
    def __init__(self, steps: int) -> None:
        self.left = steps

    def spend(self, steps: int = 1) -> None:
        self.left -= steps
        if self.left < 0:
            raise OutOfWork
