using System.Runtime.InteropServices;

namespace Hil.Host.CommandLine;

/// <summary>
/// Turns Ctrl+C, a termination request and a closed terminal into cancellation, so that the bench is made safe first.
/// </summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;

    public Interruption()
    {
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];
        _registrations = Array.ConvertAll(signals, signal => PosixSignalRegistration.Create(signal, Cancel));
    }

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _source.Dispose();
    }

    // A second Ctrl+C does not end the process either: making safe has its own deadline.
    private void Cancel(PosixSignalContext context)
    {
        context.Cancel = true;
        _ = _source.CancelAsync();
    }
}
