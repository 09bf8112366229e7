using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.Drivers.Controllers;
using Hil.Drivers.Controllers.Profiles;
using Hil.Host.CommandLine;
using static System.FormattableString;

namespace Hil.Host.Devices;

/// <summary><c>hil apply --dry-run</c>: the bytes that a controller profile makes of a pattern.</summary>
internal sealed class FrameDryRun
{
    private const int BytesInLine = 16;

    private readonly string _device;
    private readonly ControllerProfile _profile;
    private readonly ControllerCapabilities _capabilities;

    public FrameDryRun(DeviceOptions options, SafetyLimits limits)
    {
        if (!ProfileController.Serves(options))
        {
            throw new InputException(
                $"{options.Name}: --dry-run prints the frame of a profile, and this controller uses none."
            );
        }

        _device = options.Name;
        _profile = ControllerProfile.Of(options);
        _capabilities = ProfileCapabilities.Of(_profile, options.Name, limits);
    }

    public Surface Surface => _profile.Surface;

    public void Print(Terminal terminal, Pattern pins)
    {
        _capabilities.Check(_device, pins);
        var frame = _profile.Frame.Write(pins);
        var text = ByteText.Write(frame);
        var acknowledgement = _profile.Acknowledgement?.ToString();
        if (terminal.Json)
        {
            terminal.WriteJson(
                new
                {
                    frame.Length,
                    Text = text,
                    Hex = Convert.ToHexString(frame),
                    Acknowledgement = acknowledgement,
                }
            );
            return;
        }

        terminal.WriteLine(Invariant($"Nothing was sent. The frame has {frame.Length} bytes:"));
        terminal.WriteLine(text);
        terminal.WriteLines(frame.Chunk(BytesInLine).Select(HexLine));
        terminal.WriteLine(
            acknowledgement is null ? "No answer is awaited." : $"The board must answer: {acknowledgement}"
        );
    }

    private static string HexLine(byte[] bytes, int line) =>
        Invariant($"{line * BytesInLine,6}  {string.Join(' ', bytes.Select(value => Convert.ToHexString([value])))}");
}
