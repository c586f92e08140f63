using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using CraneMonitor.Ingest.Messages;

namespace CraneMonitor.Ingest.Journal;

/// <summary>
/// A group of messages in one value, since a row for each would cost more than all else that is done with them.
/// After a byte for the format, each is its time of arrival and then its topic, sender and payload, each after its length. Numbers are little-endian.
/// </summary>
internal static class PackedMessages
{
    private const byte Format = 1;

    public static void Pack(IEnumerable<Message> messages, ArrayBufferWriter<byte> packed)
    {
        packed.ResetWrittenCount();
        packed.Write([Format]);
        foreach (var message in messages)
        {
            BinaryPrimitives.WriteInt64LittleEndian(packed.GetSpan(sizeof(long)), message.ArrivedAt);
            packed.Advance(sizeof(long));
            Write(packed, message.Topic);
            Write(packed, message.Sender);
            WriteLength(packed, message.Payload.Length);
            packed.Write(message.Payload);
        }
    }

    public static void Unpack(ReadOnlySpan<byte> packed, List<Message> messages)
    {
        if (packed[0] != Format)
        {
            throw new IOException(
                "The inbox holds messages from a newer version of CraneMonitor. Upgrade this process."
            );
        }

        for (packed = packed[1..]; !packed.IsEmpty; )
        {
            var arrivedAt = BinaryPrimitives.ReadInt64LittleEndian(packed);
            packed = packed[sizeof(long)..];
            messages.Add(
                new Message(
                    arrivedAt,
                    Encoding.UTF8.GetString(Next(ref packed)),
                    Encoding.UTF8.GetString(Next(ref packed)),
                    Next(ref packed).ToArray()
                )
            );
        }
    }

    private static void Write(ArrayBufferWriter<byte> packed, string text)
    {
        WriteLength(packed, Encoding.UTF8.GetByteCount(text));
        Encoding.UTF8.GetBytes(text, packed);
    }

    private static void WriteLength(ArrayBufferWriter<byte> packed, int length)
    {
        BinaryPrimitives.WriteInt32LittleEndian(packed.GetSpan(sizeof(int)), length);
        packed.Advance(sizeof(int));
    }

    private static ReadOnlySpan<byte> Next(scoped ref ReadOnlySpan<byte> packed)
    {
        var field = packed.Slice(sizeof(int), BinaryPrimitives.ReadInt32LittleEndian(packed));
        packed = packed[(sizeof(int) + field.Length)..];
        return field;
    }
}
