"""A real mail server on loopback, which keeps what it is sent."""

from email import message_from_bytes, policy

from aiosmtpd.controller import Controller

from tests.servers import free_port, wait_for


class MailServer:
    """Refuses the addresses in `unknown`. Give `environment` to a stack that is to use it."""

    def __init__(self):
        self.port, self.received, self.unknown = free_port(), [], set()
        self.environment = {
            "ENSALA_MAIL_URL": f"smtp://127.0.0.1:{self.port}",
            "ENSALA_MAIL_FROM": "Ensala <ensala@example.org>",
        }
        self._controller = Controller(self, "127.0.0.1", self.port, server_hostname="localhost")

    def __enter__(self):
        self._controller.start()
        return self

    def __exit__(self, *error):
        self._controller.stop()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.unknown:
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        message = message_from_bytes(envelope.content, policy=policy.default)
        self.received += [(address, message) for address in envelope.rcpt_tos]
        return "250 OK"

    def to(self, address):
        return [message for to, message in self.received if to == address]

    def wait(self, address, count=1):
        """The message that makes that many to the address."""
        wait_for(lambda: len(self.to(address)) >= count, f"message {count} to {address}")
        return self.to(address)[count - 1]
