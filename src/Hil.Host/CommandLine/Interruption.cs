using System.Runtime.InteropServices;

namespace Hil.Host.CommandLine;

/// <summary>
/// Turns Ctrl+C, a termination request and a closed terminal into cancellation, so that the bench is made safe first.
/// </summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;

    public Interruption() =>
        _registrations = [
            .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT }.Select(
                signal => PosixSignalRegistration.Create(signal, Cancel)
            ),
        ];

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _source.Dispose();
    }

    // An impatient second Ctrl+C is swallowed too: making safe has its own deadline.
    private void Cancel(PosixSignalContext context)
    {
        context.Cancel = true;
        _ = _source.CancelAsync();
    }
}
