"""Uvicorn's WebSocket, but with a refusal of an oversized message that a client hears and heeds."""

from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol
from websockets.exceptions import PayloadTooBig
from websockets.frames import Close, Frame, Opcode

from attestary.api.documents.live.sockets import LARGEST_MESSAGE, TOO_LARGE

LINGER_SECONDS = 10

_REASON = f"A message holds at most {LARGEST_MESSAGE // 2**20} MB. Your change was not saved."


class SocketConnection(WebSocketsSansIOProtocol):
    """After the usual code, 1009, y-websocket would connect and send the same message for ever."""

    _is_refused = False

    def data_received(self, data: bytes) -> None:
        if not self._is_refused:
            super().data_received(data)

    def handle_parser_exception(self) -> None:
        if not isinstance(self.conn.parser_exc, PayloadTooBig):
            super().handle_parser_exception()
            return
        self.conn.data_to_send()  # That drops the library's own close frame.
        self.handle_events()  # Of the messages that came before.
        self._is_refused = self.close_sent = True
        self.transport.write(Frame(Opcode.CLOSE, Close(TOO_LARGE, _REASON).serialize()).serialize(mask=False))
        # To close while the client still sends would reset the connection, and the reason with it.
        self.transport.write_eof()
        self.loop.call_later(LINGER_SECONDS, self.transport.close)
