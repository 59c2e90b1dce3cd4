"""The owner of a connection on Windows: its process from the TCP table, and that one's user."""

import ctypes
import os
import socket
import struct
import sys

assert sys.platform == "win32"

_CONNECTIONS_WITH_PROCESS, _TOO_SMALL = 4, 122
_QUERY_PROCESS, _QUERY_TOKEN, _TOKEN_USER = 0x1000, 0x8, 1
_ROW = struct.Struct("<I4s2s2x4s2s2xI")  # state, local end, remote end, process


def _process_of(client: tuple[str, int], server: tuple[str, int]) -> int | None:
    read, size = ctypes.WinDLL("iphlpapi").GetExtendedTcpTable, ctypes.c_ulong(1 << 16)
    status = _TOO_SMALL
    while status == _TOO_SMALL:
        table = ctypes.create_string_buffer(size.value)
        status = read(table, ctypes.byref(size), False, int(socket.AF_INET), _CONNECTIONS_WITH_PROCESS, 0)
    if status:
        return None
    wanted = [part for host, port in (client, server) for part in (socket.inet_aton(host), port.to_bytes(2))]
    data = table.raw
    for number in range(int.from_bytes(data[:4], "little")):
        _, *ends, process = _ROW.unpack_from(data, 4 + number * _ROW.size)
        if ends == wanted:
            return int(process)
    return None


def _user_of(process: int) -> bytes | None:
    kernel, security = ctypes.WinDLL("kernel32"), ctypes.WinDLL("advapi32")
    kernel.OpenProcess.restype = ctypes.c_void_p
    handle, token = ctypes.c_void_p(kernel.OpenProcess(_QUERY_PROCESS, False, process)), ctypes.c_void_p()
    try:
        if not (handle and security.OpenProcessToken(handle, _QUERY_TOKEN, ctypes.byref(token))):
            return None
        user, size = ctypes.create_string_buffer(256), ctypes.c_ulong()
        if not security.GetTokenInformation(token, _TOKEN_USER, user, len(user), ctypes.byref(size)):
            return None
        identifier = ctypes.c_void_p.from_buffer(user)
        return ctypes.string_at(identifier, security.GetLengthSid(identifier))
    finally:
        for each in filter(None, (token, handle)):
            kernel.CloseHandle(each)


def is_own_connection(client: tuple[str, int], server: tuple[str, int]) -> bool:
    process = _process_of(client, server)
    user = _user_of(process) if process else None
    return user is not None and user == _user_of(os.getpid())
