"""Brings a signal's decoder to an aspect, and keeps it there."""

from collections import deque

from stavedlo.trackside.aspects import Aspect, stand_in
from stavedlo.trackside.buses.driver import REPEAT_S, Driver, Order
from stavedlo.trackside.pinmap.digital.bindings import Address, Value
from stavedlo.trackside.pinmap.digital.transitions import best_way


class Signal:
    def __init__(self, name: str, driver: Driver) -> None:
        self.name, self._driver = name, driver
        self._table, self.at_rest = driver.bus.signals[name], driver.bus.at_rest[name]
        self._addresses = list({each.address: None for settings in self._table.values() for each in settings})
        self._target = self.at_rest
        self.is_dropping = False
        """Its decoder may still allow more than it should."""
        self._state: dict[Address, Value] = {}
        self._orders: deque[Order] = deque()
        self._seen: dict[Address, Value | None] = {}
        """What the bus said of its addresses when it got there."""
        self._planned_at = 0.0
        self.again()

    @property
    def is_done(self) -> bool:
        return not self._orders

    def again(self) -> None:
        """Its decoder may have missed a command, or taken one from elsewhere."""
        said = {address: self._driver.reports.says(address) for address in self._addresses}
        self._state |= {address: value for address, value in said.items() if value is not None}
        self._plan(is_whole=True)

    def aim(self, aspect: Aspect) -> None:
        """Call once a cycle, and then `carry_out`."""
        driver, target = self._driver, aspect if aspect in self._table else stand_in(aspect, self._table)
        may_permit = driver.reports.is_alive and all(map(driver.may_permit, self._addresses))
        if not (may_permit and target in self._table):
            target = self.at_rest
        if target != self._target:
            self.is_dropping |= not self._target.allows_no_more_than(target)
            self._target = target
            self._plan(is_whole=not self.is_done)
        elif self.is_done and driver.now - self._planned_at >= REPEAT_S and self._is_disturbed():
            self.again()

    def _is_disturbed(self) -> bool:
        says, ours = self._driver.reports.says, dict(self._table[self._target])
        now = {address: says(address) for address in self._addresses}
        has_changed = any(v is not None and self._seen.get(a) not in (None, v) for a, v in now.items())
        self._seen = now
        return has_changed or any(now[address] != value for address, value in ours.items())

    def _plan(self, *, is_whole: bool) -> None:
        settings = self._table[self._target]
        steps = settings if len(settings) == 1 else best_way(self._table, self._state, self._target).steps
        rest = [each for each in settings if is_whole and each not in steps]
        self._orders = deque(Order(self._driver, each) for each in (*steps, *rest))
        self._planned_at = self._driver.now

    def carry_out(self) -> None:
        """One command after another, as one that is lost would change their order. A silent bus may still
        hear us, so there each is simply sent."""
        reports = self._driver.reports
        while self._orders:
            order = self._orders[0]
            address, value = order.setting
            if order.keep():
                self._state[address] = value
            else:
                self._state.pop(address, None)
                if reports.is_alive or order.sent_at is None:
                    return
            self._orders.popleft()
        if reports.is_alive:
            self._state, self.is_dropping = dict(self._table[self._target]), False
        self._seen = {address: reports.says(address) for address in self._addresses}
