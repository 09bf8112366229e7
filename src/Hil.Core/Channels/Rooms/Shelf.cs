using Hil.Core.Scenarios;

namespace Hil.Core.Channels.Rooms;

/// <summary>A box that weakens every path by the length inside it, so that its shadow has no sudden edge.</summary>
/// <param name="From">One corner.</param>
/// <param name="To">The opposite corner.</param>
/// <param name="Attenuation">In nepers a metre.</param>
internal sealed record Shelf(Vector3D From, Vector3D To, double Attenuation)
{
    /// <summary>The share of the amplitude that is left on the straight path between two points.</summary>
    public double Transmission(Vector3D start, Vector3D end)
    {
        // The path is start + t (end - start). Each axis narrows the range of t that lies inside the box (the slab
        // method).
        var enters = 0.0;
        var leaves = 1.0;
        for (var axis = 0; axis < 3; axis++)
        {
            var travel = end[axis] - start[axis];
            var toFirstFace = From[axis] - start[axis];
            var toSecondFace = To[axis] - start[axis];
            if (travel != 0)
            {
                enters = Math.Max(enters, Math.Min(toFirstFace / travel, toSecondFace / travel));
                leaves = Math.Min(leaves, Math.Max(toFirstFace / travel, toSecondFace / travel));
            }
            else if (toFirstFace * toSecondFace > 0)
            {
                return 1;
            }
        }

        return leaves > enters ? Math.Exp(-Attenuation * (leaves - enters) * (end - start).Length) : 1;
    }
}
