namespace Hil.SimulatedDevices.Serving;

/// <summary>
/// A link to a pseudo-terminal, like a board's under /dev/serial/by-id. The system hands a terminal's own number on to
/// the next program, so a driver that reconnected by that would write to a stranger.
/// </summary>
internal sealed class TerminalName
{
    private readonly string _path = Path.Combine(Path.GetTempPath(), "hil-tty-" + Guid.NewGuid().ToString("N")[..12]);

    public string Resource => $"ASRL{_path}::INSTR";

    public void PointAt(string terminal) => File.CreateSymbolicLink(_path, terminal);

    public void Remove() => File.Delete(_path);
}
