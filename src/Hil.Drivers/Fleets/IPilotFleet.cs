using Hil.Drivers.Receivers;

namespace Hil.Drivers.Fleets;

/// <summary>
/// Real transmitters. They are given the pilots to send, and cannot be put at a moment of the flight.
/// </summary>
internal interface IPilotFleet : IFleet
{
    /// <summary>Chooses the carrier and the power at which the pilots will go out.</summary>
    void Configure(ReceiverSettings settings);

    /// <summary>
    /// Checks that it is sending what it should. If two such counts are equal, it did so all the time between them.
    /// </summary>
    Task<int> CountRestartsAsync(CancellationToken cancellationToken);
}
