"""The one connection that a client's watches share. It sorts the changes into their inboxes, and
opens the watches again after a loss or a move."""
from __future__ import annotations

import functools
import queue
import threading
from collections import OrderedDict
from typing import Any, Callable

from .channel import Channel
from .errors import ConnectionLost, Error, NotFound, StorageError, Unreachable, WatchEnded
from .inbox import Inbox
from .outage import is_outage, persist
from .socket_link import SocketLink
from .wire import Json


class Feed:
    """`changed` guards all of it, and is notified of everything. Whatever has to send, and is
    started by the reader or by a finalizer, is left as a chore for a thread of the feed's own."""

    def __init__(self, dial: Callable[[], SocketLink], patience: float) -> None:
        self.changed = threading.Condition()
        self.ready: OrderedDict[Inbox, None] = OrderedDict()  # those with news
        self.watches: set[Inbox] = set()
        self._dial, self._patience = dial, patience
        self._dialling = threading.Lock()
        self._channel: Channel | None = None
        self._by_id: dict[int, Inbox] = {}
        self._released = False
        self._chores: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()
        threading.Thread(target=self._do_chores, name="atms-watches", daemon=True).start()

    def open(self, params: Json) -> Inbox:
        inbox = Inbox(params, reopens=self._patience > 0)
        with self.changed:
            self.watches.add(inbox)
        try:
            persist(self._patience, lambda: self._subscribe(inbox))
        except BaseException:
            self.close(inbox)
            raise
        return inbox

    def adopt(self, inbox: Inbox, owner: Callable[[], Any]) -> None:
        with self.changed:
            inbox.owner = owner
            self._announce(inbox)

    def call(self, inbox: Inbox, method: str, **params: Any) -> Json | None:
        """A call about a watch, once it is open. None if it has ended, or is closed."""
        def remember(result: Json) -> None:
            inbox.params = {**inbox.params, **params}

        def attempt() -> Json | None:
            while True:
                with self.changed:
                    self.changed.wait_for(lambda: inbox.server_id or inbox not in self.watches)
                    channel, number = self._channel, inbox.server_id
                if not channel or not number:
                    return None
                try:
                    result = channel.call(method, {"watch": number, **params}, remember)
                    if (channel, number) == (self._channel, inbox.server_id):
                        return dict(result)
                except (ConnectionLost, NotFound):
                    if (channel, number) == (self._channel, inbox.server_id):
                        raise

        return persist(self._patience, attempt)

    def close(self, inbox: Inbox) -> None:
        with self.changed:
            channel, number = self._channel, inbox.server_id
            inbox.closed = True
            self._retire(inbox)
            self.ready.pop(inbox, None)
        if channel and number:
            channel.tell("unwatch", {"watch": number})

    def close_later(self, inbox: Inbox) -> None:
        """Safe in a finalizer, as `release` is."""
        self._chores.put(functools.partial(self.close, inbox))

    def release(self) -> None:
        """No more watches will be opened, so it can end with the last one."""
        self._released = True
        self._chores.put(lambda: None)

    def _do_chores(self) -> None:
        while not self._released or self.watches:
            self._chores.get()()
        if self._channel:
            self._channel.close()

    def _live_channel(self) -> Channel:
        with self._dialling:
            channel = self._channel
            if channel is None:
                link = self._dial()
                with self.changed:
                    channel = self._channel = Channel(link, self._take_news, self._take_loss)
            return channel

    def _subscribe(self, inbox: Inbox) -> None:
        if inbox in self.watches and not inbox.server_id:
            channel = self._live_channel()
            channel.call("watch", inbox.params, functools.partial(self._attach, channel, inbox))

    def _reopen(self, inbox: Inbox) -> None:
        try:
            persist(self._patience, lambda: self._subscribe(inbox),
                    lambda error: is_outage(error) or isinstance(error, StorageError))
        except (Unreachable, ConnectionLost) as error:
            with self.changed:  # The others need not each wait as long again.
                for other in [one for one in self.watches if one.first and not one.server_id]:
                    self._end(other, ConnectionLost(error.message))
        except Error as error:
            with self.changed:
                self._end(inbox, WatchEnded(f"the watch could not be opened again: {error.message}",
                                            error.code, {**error.data, "reason": "error"}))

    # The reader calls these three.

    def _attach(self, channel: Channel, inbox: Inbox, result: Json) -> None:
        with self.changed:
            if inbox not in self.watches:
                self._chores.put(lambda: channel.tell("unwatch", {"watch": result["watch"]}))
                return
            inbox.server_id = result["watch"]
            self._by_id[result["watch"]] = inbox
            inbox.take_answer(result)
            self._announce(inbox)

    def _take_news(self, message: Json) -> None:
        news = message["params"]
        with self.changed:
            inbox = self._by_id.get(news.get("watch"))
            if inbox is None:
                return
            if message["method"] == "watch.changed":
                inbox.take_change(news)
                self._announce(inbox)
            elif news["reason"] == "moved" and self._patience:
                self._reopen_later(inbox)
            else:
                why = news.get("message") or news["reason"]
                self._end(inbox, WatchEnded(f"the watch has ended: {why}", data=news))

    def _take_loss(self, loss: Error) -> None:
        with self.changed:
            self._channel = None
            for inbox in list(self._by_id.values()):
                if self._patience:
                    self._reopen_later(inbox)
                else:
                    self._end(inbox, ConnectionLost(loss.message))

    # These need the lock.

    def _announce(self, inbox: Inbox) -> None:
        if inbox.waiting or inbox.error:
            self.ready[inbox] = None
        self.changed.notify_all()

    def _detach(self, inbox: Inbox) -> None:
        self._by_id.pop(inbox.server_id or 0, None)
        inbox.server_id = None

    def _reopen_later(self, inbox: Inbox) -> None:
        self._detach(inbox)
        self._chores.put(functools.partial(self._reopen, inbox))

    def _retire(self, inbox: Inbox) -> None:
        self._detach(inbox)
        self.watches.discard(inbox)
        self.changed.notify_all()
        if self._released:
            self._chores.put(lambda: None)

    def _end(self, inbox: Inbox, error: Error) -> None:
        if inbox in self.watches:
            inbox.error = error
            self._announce(inbox)
            self._retire(inbox)
