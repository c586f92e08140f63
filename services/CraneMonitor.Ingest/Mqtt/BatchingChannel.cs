using System.Buffers;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Channel;

namespace CraneMonitor.Ingest.Mqtt;

/// <summary>
/// Reads and writes many small packets in one call to the system, and sends nothing until the messages that it is told to wait for are on disk.
/// So a connection can have many messages in one commit, where MQTTnet alone would take them one at a time.
/// </summary>
internal sealed class BatchingChannel(IMqttChannel channel) : IMqttChannel
{
    private const byte PubAck = 0x40;
    private const int MostUnsentBytes = 16 << 10;
    private const int MostBytesAhead = 256 << 10;

    private readonly byte[] _read = new byte[4096];
    private readonly Lock _lock = new();
    private List<Task> _commits = [];
    private ArrayBufferWriter<byte> _unsent = new(),
        _spare = new();
    private Task _sending = Task.CompletedTask;
    private bool _isGathering;
    private int _readFrom,
        _readTo;
    private long _bytesAhead;

    public X509Certificate2 ClientCertificate => channel.ClientCertificate;

    public EndPoint RemoteEndPoint => channel.RemoteEndPoint;

    public EndPoint LocalEndPoint => channel.LocalEndPoint;

    public bool IsSecureConnection => channel.IsSecureConnection;

    /// <summary>If the commit fails, the connection ends with nothing more sent. Await the result before the next message, which keeps memory flat.</summary>
    public Task SendNothingBefore(Task commit, long bytes)
    {
        lock (_lock)
        {
            if (_commits is not [.., var last] || last != commit)
            {
                _commits.Add(commit);
            }

            _bytesAhead = _bytesAhead + bytes > MostBytesAhead ? 0 : _bytesAhead + bytes;
            return _bytesAhead == 0 ? commit : Task.CompletedTask;
        }
    }

    public async Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken)
    {
        if (_readFrom == _readTo)
        {
            if (count >= _read.Length)
            {
                return await channel.ReadAsync(buffer, offset, count, cancellationToken);
            }

            (_readTo, _readFrom) = (Math.Max(0, await channel.ReadAsync(_read, 0, _read.Length, cancellationToken)), 0);
        }

        var given = Math.Min(count, _readTo - _readFrom);
        Array.Copy(_read, _readFrom, buffer, offset, given);
        _readFrom += given;
        return given;
    }

    /// <summary>Returns at once for an acknowledgement, and for any other packet when it is sent.</summary>
    public Task WriteAsync(ReadOnlySequence<byte> buffer, bool isEndOfPacket, CancellationToken cancellationToken)
    {
        lock (_lock)
        {
            if (_sending.IsFaulted)
            {
                return _sending;
            }

            foreach (var segment in buffer)
            {
                _unsent.Write(segment.Span);
            }

            if (!_isGathering)
            {
                _isGathering = true;
                _sending = SendAsync(_sending);
            }

            return buffer.FirstSpan is [PubAck, ..] && _unsent.WrittenCount < MostUnsentBytes
                ? Task.CompletedTask
                : _sending.WaitAsync(cancellationToken);
        }
    }

    public Task ConnectAsync(CancellationToken cancellationToken) => channel.ConnectAsync(cancellationToken);

    public async Task DisconnectAsync(CancellationToken cancellationToken)
    {
        await _sending
            .WaitAsync(TimeSpan.FromSeconds(2), cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await channel.DisconnectAsync(cancellationToken);
    }

    public void Dispose() => channel.Dispose();

    private async Task SendAsync(Task before)
    {
        try
        {
            await before.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);

            // More acknowledgements gather while the first one's commit runs.
            await Task.WhenAll(TakeCommits());
            List<Task> later;
            lock (_lock)
            {
                (_unsent, _spare, later, _isGathering) = (_spare, _unsent, TakeCommits(), false);
            }

            await Task.WhenAll(later);
            await channel.WriteAsync(
                new ReadOnlySequence<byte>(_spare.WrittenMemory),
                isEndOfPacket: true,
                CancellationToken.None
            );
            _spare.ResetWrittenCount();
        }
        catch (Exception error)
        {
            channel.Dispose();
            throw new IOException("The connection was ended, with its last messages unacknowledged.", error);
        }
    }

    private List<Task> TakeCommits()
    {
        lock (_lock)
        {
            (var taken, _commits) = (_commits, []);
            return taken;
        }
    }
}
