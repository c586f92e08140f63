namespace CraneMonitor.Testing;

/// <summary>Mosquitto, with no limit on its queues. Sessions and queued messages outlast a stop, though not a kill.</summary>
public sealed class MosquittoServer : ServerProcess
{
    public string Url => $"mqtt://127.0.0.1:{Port}";

    /// <summary>The configuration's last lines, from the next start.</summary>
    public string Settings { get; set; } = "allow_anonymous true";

    protected override string ReadyText => " running";

    protected override string[] Prepare() =>
        [
            "mosquitto",
            "-c",
            Folder.Write(
                "mosquitto.conf",
                $"""
                user {Environment.UserName}
                log_dest stderr
                persistence true
                persistence_location {Folder.Path}/
                max_queued_messages 0
                listener {Port} 127.0.0.1
                {Settings}

                """
            ),
        ];
}
