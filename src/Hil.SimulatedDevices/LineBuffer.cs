using System.Text;

namespace Hil.SimulatedDevices;

/// <summary>Gathers the lines of a plain text protocol, and forgets a half line when the device resets.</summary>
/// <param name="onLine">
/// Runs under the device's lock. An overlong line is cut to one character more than <paramref name="longest"/>.
/// </param>
internal sealed class LineBuffer(SimulatedDevice device, int longest, Action<string> onLine)
{
    private readonly StringBuilder _line = new();
    private uint _boots;

    /// <summary>Sees each byte first, and says whether it has dealt with it.</summary>
    public Func<byte, bool> Intercept { get; init; } = _ => false;

    public bool CarriageReturnEndsLine { get; init; }

    public void Clear() => _line.Clear();

    public void Take(ReadOnlySpan<byte> bytes, bool end)
    {
        lock (device.Gate)
        {
            _line.Length = _boots == device.Boots ? _line.Length : 0;
            _boots = device.Boots;
            foreach (var next in bytes)
            {
                if (Intercept(next))
                {
                    continue;
                }

                if (next == '\n' || (next == '\r' && CarriageReturnEndsLine))
                {
                    var line = _line.ToString();
                    _line.Clear();
                    onLine(line);
                }
                else if (_line.Length <= longest)
                {
                    _line.Append((char)next);
                }
            }
        }
    }
}
