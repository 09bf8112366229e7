using Hil.Core.Surfaces;
using Hil.Drivers.Controllers;

namespace Hil.Drivers.Sweeps;

/// <summary>
/// Gets lists into a controller's memory, which it uses in two halves, so that one is filled while the other runs.
/// </summary>
internal sealed class ListLoader(IListController controller)
{
    private (ListPart Part, StoredList List)? _uploadedAhead;
    private int _first;

    public int HalfCapacity => Math.Max(1, controller.Capabilities.ListCapacity / 2);

    /// <summary>A board cannot listen while it ramps.</summary>
    public bool CanOverlap => controller.Capabilities is { ListCapacity: > 1, Ramp.Ticks: 0 };

    /// <summary>Whether the last of a list's patterns can go in the message that starts it.</summary>
    public bool CanStartWithUpload => CanOverlap && controller is ICombinedUploadController;

    /// <summary>Whether the start of this block has been uploaded ahead.</summary>
    public bool HasBegun(IReadOnlyList<Pattern> block) => ReferenceEquals(_uploadedAhead?.Part.Block, block);

    /// <summary>After a fault the memory may hold anything.</summary>
    public void Forget() => _uploadedAhead = null;

    /// <summary>Uploads what does not go with the start, and gives the call that starts the list.</summary>
    /// <param name="join">The last of the patterns may go in the message that starts them.</param>
    public async Task<Func<Task>> PrepareAsync(
        ListPart part,
        ListStepping stepping,
        bool join,
        CancellationToken cancellationToken
    )
    {
        var stored = _uploadedAhead is { } ahead && ahead.Part.BeginsLike(part) ? ahead.List : null;
        Forget();
        if (stored is null)
        {
            // A list left running would trigger the receiver, and lock its part of the memory.
            await controller.AbortListAsync(cancellationToken).ConfigureAwait(false);
        }

        _first = stored?.First ?? 0;
        var count = stored?.Count ?? 0;
        if (join && count < part.Count && controller is ICombinedUploadController joining)
        {
            return () => joining.UploadAndRunAsync(_first, part.Patterns, count, stepping, cancellationToken);
        }

        var list =
            count == part.Count
                ? stored!
                : await controller.UploadListAsync(_first, part.Patterns, cancellationToken).ConfigureAwait(false);
        return () => controller.RunListAsync(list, stepping, cancellationToken);
    }

    /// <summary>
    /// Fills the other half, if it can. Gives the status of the running list where that comes with the receipt.
    /// </summary>
    public async Task<ListStatus?> UploadAheadAsync(ListPart? next, CancellationToken cancellationToken)
    {
        if (next is null || !CanOverlap)
        {
            return null;
        }

        var first = _first == 0 ? HalfCapacity : 0;
        if (controller is not ICombinedUploadController joining)
        {
            var uploaded = await controller
                .UploadListAsync(first, next.Patterns, cancellationToken)
                .ConfigureAwait(false);
            _uploadedAhead = (next, uploaded);
            return null;
        }

        var (list, status) = await joining
            .UploadAndReadStatusAsync(first, next.Patterns, cancellationToken)
            .ConfigureAwait(false);
        _uploadedAhead = (next, list);
        return status;
    }
}
