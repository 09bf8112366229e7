using Hil.Drivers.Connections;
using Microsoft.Extensions.Logging;

namespace Hil.Drivers.Scpi;

/// <summary>A driver whose device has the common commands and an error queue.</summary>
internal abstract class ScpiInstrument(Connection connection) : Device(connection)
{
    /// <summary>Null for a device without an error queue.</summary>
    protected virtual string? ErrorQuery => ScpiClient.ErrorQuery;

    protected override Task PingAsync(Wire wire, CancellationToken cancellationToken) => wire.QueryAsync("*IDN?", cancellationToken);

    protected override Task RestoreAsync(Wire wire, CancellationToken cancellationToken) => ClearAsync(wire, cancellationToken);

    /// <summary>Leaves no old error to be blamed on a later command.</summary>
    protected virtual async Task ClearAsync(Wire wire, CancellationToken cancellationToken)
    {
        // A query that fails sends nothing, so after a timeout the reason waits here.
        if (ErrorQuery is not null && ScpiClient.Describe(await wire.DrainErrorsAsync(ErrorQuery, cancellationToken)) is { } complaint)
        {
            Connection.Complaint = complaint;
            Options.Logger.LogDebug("{Device}: its error queue held {Errors}", Name, complaint);
        }

        await wire.WriteLineAsync("*CLS", cancellationToken);
    }
}
