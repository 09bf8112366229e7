using System.Text;

namespace Hil.SimulatedDevices;

/// <summary>Gathers the lines of a plain text protocol, and forgets a half line when the device resets.</summary>
/// <param name="onLine">
/// Runs under the device's lock. An overlong line is cut to one character more than <paramref name="maxLength"/>.
/// </param>
internal sealed class LineBuffer(SimulatedDevice device, int maxLength, Action<string> onLine)
{
    private readonly StringBuilder _line = new();
    private uint _bootCount;

    /// <summary>Sees each byte first, and returns true to keep it out of the line.</summary>
    public Func<byte, bool> Intercept { get; init; } = _ => false;

    public bool CarriageReturnEndsLine { get; init; }

    public void Clear() => _line.Clear();

    public void Receive(ReadOnlySpan<byte> bytes, bool end)
    {
        lock (device.Gate)
        {
            if (_bootCount != device.BootCount)
            {
                _line.Clear();
                _bootCount = device.BootCount;
            }

            foreach (var next in bytes)
            {
                if (!Intercept(next))
                {
                    Add(next);
                }
            }
        }
    }

    private void Add(byte next)
    {
        var endsLine = next == '\n' || (next == '\r' && CarriageReturnEndsLine);
        if (endsLine)
        {
            var line = _line.ToString();
            _line.Clear();
            onLine(line);
        }
        else if (_line.Length <= maxLength)
        {
            _line.Append((char)next);
        }
    }
}
