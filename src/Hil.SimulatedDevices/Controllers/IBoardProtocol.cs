using Hil.Core.Surfaces;

namespace Hil.SimulatedDevices.Controllers;

/// <summary>What a board does about the first of the bytes that it has received.</summary>
/// <param name="Length">How many bytes it has dealt with.</param>
/// <param name="Latched">The pattern that it latches, if any.</param>
internal sealed record BoardResponse(int Length, Pattern? Latched, byte[] Reply);

/// <summary>The messages of a board that a <see cref="SimulatedFrameBoard"/> plays.</summary>
internal interface IBoardProtocol
{
    int ElementCount { get; }

    /// <summary>What it sends when it is connected or has started.</summary>
    byte[] Greeting { get; }

    /// <summary>Null while the bytes are the beginning of a message.</summary>
    /// <param name="held">The pattern latched now.</param>
    BoardResponse? Respond(ReadOnlySpan<byte> received, Pattern held);
}
