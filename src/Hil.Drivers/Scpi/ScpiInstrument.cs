using Hil.Drivers.Connections;
using Microsoft.Extensions.Logging;

namespace Hil.Drivers.Scpi;

/// <summary>
/// The base of drivers for SCPI instruments. It empties the error queue after each handshake, and puts the user's
/// settings back at closing.
/// </summary>
internal abstract class ScpiInstrument(Connection connection) : Device(connection)
{
    /// <summary>Null for a device without an error queue.</summary>
    protected virtual string? ErrorQuery => ScpiClient.ErrorQuery;

    /// <summary>What this driver has changed, to be put back at closing.</summary>
    protected SavedSettings Saved { get; } = new();

    public override async ValueTask DisposeAsync()
    {
        await base.DisposeAsync().ConfigureAwait(false);
        if (!Saved.IsEmpty)
        {
            Saved.Forget();
            Options.Logger.LogWarning("{Device}: its settings could not be put back, since it did not answer.", Name);
        }
    }

    // The user's power may be above the limit, so it comes back only once the source is off.
    protected override async Task PrepareToCloseAsync(CancellationToken cancellationToken)
    {
        await base.PrepareToCloseAsync(cancellationToken).ConfigureAwait(false);
        var operation = new Operation("putting its settings back", Connection.RestoreDuration);
        await Connection.RunAsync(operation, PutBackAsync, cancellationToken).ConfigureAwait(false);
    }

    protected virtual async Task PutBackAsync(Wire wire, CancellationToken cancellationToken)
    {
        var refusals = await Saved
            .PutBackAsync(command => SendAsync(wire, command, cancellationToken))
            .ConfigureAwait(false);
        if (refusals is [var refusal, ..])
        {
            Options.Logger.LogWarning("{Device}: not every setting was put back: {Refusal}", Name, refusal);
        }
    }

    /// <summary>Sends one command, and fails if the instrument refuses it.</summary>
    protected virtual Task SendAsync(Wire wire, string command, CancellationToken cancellationToken) =>
        wire.SendAsync(command, cancellationToken);

    protected override Task PingAsync(Wire wire, CancellationToken cancellationToken) =>
        wire.QueryAsync("*IDN?", cancellationToken);

    protected override Task RestoreAsync(Wire wire, CancellationToken cancellationToken) =>
        ClearAsync(wire, cancellationToken);

    /// <summary>Leaves no old error to be blamed on a later command.</summary>
    protected virtual async Task ClearAsync(Wire wire, CancellationToken cancellationToken)
    {
        // A query that fails sends nothing, so after a timeout the reason waits here.
        var errors = ErrorQuery is null
            ? []
            : await wire.DrainErrorsAsync(ErrorQuery, cancellationToken).ConfigureAwait(false);
        if (ScpiClient.Describe(errors) is { } description)
        {
            Connection.ReportedError = description;
            Options.Logger.LogDebug("{Device}: its error queue held {Errors}", Name, description);
        }

        await wire.WriteLineAsync("*CLS", cancellationToken).ConfigureAwait(false);
    }
}
