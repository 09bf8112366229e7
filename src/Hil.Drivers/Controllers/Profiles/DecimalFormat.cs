using System.Globalization;
using System.Text;

namespace Hil.Drivers.Controllers.Profiles;

/// <summary>A decimal number for each element.</summary>
/// <param name="width">The digits of each, with zeros in front; null for as few as it needs.</param>
internal sealed class DecimalFormat(int? width) : ICodeFormat
{
    public bool HasFixedLength => width is not null;

    public void Write(ReadOnlySpan<int> codes, List<byte> frame)
    {
        foreach (var code in codes)
        {
            var digits = code.ToString(CultureInfo.InvariantCulture).PadLeft(width ?? 0, '0');
            frame.AddRange(Encoding.ASCII.GetBytes(digits));
        }
    }

    public void Read(ref FrameReader reader, scoped Span<int> codes)
    {
        foreach (ref var code in codes)
        {
            var digits = width is { } count ? reader.Take(count) : reader.TakeDigits();
            if (!int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out code))
            {
                reader.Reject();
            }
        }
    }
}
