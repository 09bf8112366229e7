using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.Drivers.Controllers.Profiles;
using Hil.SimulatedDevices.Controllers;

namespace Hil.Host.Benches;

/// <summary>
/// The board's side of a controller profile, for the simulator. It reads frames with the same code that writes them, so
/// it shows that a profile is possible, and not that a real board would take it.
/// </summary>
internal sealed class ProfiledBoard(ControllerProfile profile) : IBoardProtocol
{
    public int ElementCount => profile.Surface.ElementCount;

    public byte[] Greeting => profile.Greeting?.Write(profile.AllOff) ?? [];

    /// <summary>Null for a controller that has a driver of its own, and so no profile.</summary>
    public static ProfiledBoard? For(DeviceOptions controller) =>
        ProfileController.Serves(controller) ? new ProfiledBoard(ControllerProfile.Of(controller)) : null;

    public BoardResponse? Respond(ReadOnlySpan<byte> received, Pattern held)
    {
        var frame = profile.Frame.Match(received);
        if (frame.Pattern is { } pattern)
        {
            return new BoardResponse(frame.Length, pattern, profile.Acknowledgement?.Write(pattern) ?? []);
        }

        var request = profile.ReadBackRequest;
        if (request is not null && received.StartsWith(request))
        {
            return new BoardResponse(request.Length, null, profile.ReadBackReply!.Write(held));
        }

        var needsMoreBytes = frame.Result == MatchResult.Incomplete || request.AsSpan().StartsWith(received);
        if (needsMoreBytes)
        {
            return null;
        }

        return new BoardResponse(received.Length, null, profile.Refusal?.Write(held) ?? []);
    }
}
